import { pick } from "es-toolkit";
import { sampleVideo } from "../../../media/info/media-info.ts";
import { type Format, pictureFormat, reaches, type Threshold } from "../../devices/format.ts";
import type { Failure } from "./evidence.ts";
import { inRespectOf, type LimitCode } from "./lesson.ts";
import { objectionsTo, type Pupil } from "./pupil.ts";

/** Decoders stop at these, so a larger picture that fails speaks for all that are larger. */
const USUAL_WIDTHS = [3840, 1920, 1280];

/** Where the server names no reason, what every player plays is not the cause. */
const PLAIN: Format[] = [
  ...["constrained baseline", "main", "high"].map((profile) =>
    pictureFormat(sampleVideo({ profile, level: 4.1, frameRate: 30, bitrate: 10e6 }), "mp4"),
  ),
  { type: "audio", codec: "aac", container: "mp4", profile: "lc", channels: 2 },
];

/** What is suspected then: the first row in which the stream goes past all that has played. */
const SUSPECTS: Record<Format["type"], LimitCode[][]> = {
  video: [
    [
      "dolby-vision",
      "video-hdr",
      "video-bit-depth",
      "video-chroma",
      "video-interlaced",
      "video-anamorphic",
      "video-rotation",
      "video-resolution",
      "video-frame-rate",
    ],
    ["video-codec"],
    ["video-profile"],
    ["video-level"],
    ["video-bitrate"],
  ],
  audio: [["audio-codec"], ["audio-channels", "audio-layout", "audio-sample-rate"], ["audio-profile"]],
  subtitle: [],
};

/** With `isSettled` a test clip failed on the limit that it was written to try. */
export type Guess = { code: LimitCode; from: Threshold; isSettled?: boolean };

/** Whether the player has played nothing that such a limit would refuse. */
export type IsUnplayed = (from: Threshold) => boolean;

/** The limits that explain a failure which playfit did not expect, or expected only on an assumption. */
export function guessesFor(pupil: Pupil, { format, codes, isClip }: Failure, isUnplayed: IsUnplayed): Guess[] {
  const isOfContainer = codes[0] === "container";
  const objections = objectionsTo(pupil, format).map((each) =>
    each.filter(({ code }) => (code === "container") === isOfContainer && code !== "audio-stereo"),
  );
  // Only a limit of the picture waits to be confirmed: the others are met in any case.
  const mayConfirm = isClip || (format.type === "video" && !isOfContainer);
  if (objections.every((each) => each.some(({ assumed }) => !assumed || !mayConfirm))) return [];

  const doubted = objections.flat().flatMap(({ code, assumed }) => (assumed ? code : []));
  const settled = isClip ? clipGuess(format, doubted, isUnplayed) : undefined;
  if (settled) return [{ ...settled, isSettled: true }];
  if (codes.length > 0) {
    const codec = codes.filter(isOfCodec);
    const named = codec.length > 0 ? codec : codes;
    return named.flatMap((code) => narrowed(format, code).find(({ from }) => isUnplayed(from)) ?? []);
  }
  if (isClip) return [];
  const isNew: IsUnplayed = (from) => !PLAIN.some((plain) => reaches(plain, from)) && isUnplayed(from);
  for (const row of [doubted, ...SUSPECTS[format.type]]) {
    const guess = together(broadest(format, row).filter(({ from }) => isNew(from)));
    if (guess) return [guess];
  }
  return [];
}

const isOfCodec = (code: LimitCode): boolean => code.endsWith("-codec");

const broadest = (format: Format, codes: readonly LimitCode[]): Guess[] =>
  codes.flatMap((code) => narrowed(format, code).slice(0, 1));

/** Any of them may be the cause, so only a stream that has them all is known to fail. */
const together = (guesses: Guess[]): Guess | undefined =>
  guesses[0] && { code: guesses[0].code, from: Object.assign({}, ...guesses.map(({ from }) => from)) };

function clipGuess(format: Format, doubted: readonly LimitCode[], isUnplayed: IsUnplayed): Guess | undefined {
  const [first] = doubted;
  if (!first) return undefined;
  // A codec that fails at 4K or with 10 bits may yet play without.
  const isUnusual = ({ from }: Guess): boolean =>
    !PLAIN.some((plain) => reaches({ ...plain, codec: format.codec }, from));
  const unusual = doubted.includes("video-codec") ? broadest(format, SUSPECTS.video[0] ?? []).filter(isUnusual) : [];
  const whole = together([...broadest(format, doubted), ...unusual]);
  const narrower = narrowed(format, first).map(({ code, from }) => ({ code, from: { ...whole?.from, ...from } }));
  return narrower.find(({ from }) => isUnplayed(from));
}

/** The limits that would explain a failure for this reason. Each is narrower than the last, for a player that has played past that. */
function narrowed(format: Format, code: LimitCode): Guess[] {
  const own = inRespectOf(format, code);
  if (code === "container")
    return [
      { code, from: own },
      { code: "video-codec", from: pick(format, ["type", "codec", "container"]) },
    ];
  const isOrdinary = Object.keys(own).length === 2 || own.bitDepth === 8 || (own.frameRate ?? Infinity) <= 24;
  if (isOrdinary && !isOfCodec(code)) return [];
  const { width = 0, height = 0 } = format;
  const usual = code === "video-resolution" && width > height ? USUAL_WIDTHS.find((each) => each < width) : undefined;
  const first = usual ? { type: format.type, codec: format.codec, width: usual + 1 } : own;
  const more: (keyof Format)[][] = [
    ...(isOfCodec(code) ? [["container" as const]] : []),
    ["width", "height", "channels"],
    ["width", "height", "channels", "frameRate"],
    ["width", "height", "channels", "frameRate", "container"],
  ];
  return [first, ...more.map((keys) => ({ ...own, ...pick(format, keys) }))].map((from) => ({ code, from }));
}
