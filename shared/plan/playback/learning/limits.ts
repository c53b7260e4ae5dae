import { groupBy, pick, uniqBy } from "es-toolkit";
import { remembered } from "../../../base/text/remember.ts";
import { sampleVideo } from "../../../media/info/media-info.ts";
import { type Format, pictureFormat, reaches, type Threshold } from "../../devices/format.ts";
import type { Evidence, Failure } from "./evidence.ts";
import { refutes } from "./history.ts";
import {
  inRespectOf,
  type Lesson,
  type LimitCode,
  latestFirst,
  lessonId,
  subjectOf,
  type Topic,
  topicOf,
} from "./lesson.ts";
import { objectionsTo, type Pupil } from "./pupil.ts";

const MOST_CASES = 5;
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

type Guess = { code: LimitCode; from: Threshold };
type IsUnplayed = (from: Threshold) => boolean;

/** The player's limits: those in force or undone, and a proposal for each transcode that nothing explains. */
export function limitsOf(pupil: Pupil, { played, failed }: Evidence, before: readonly Lesson[]): Lesson[] {
  const told = groupBy(
    failed.filter(({ certainty, isClip }) => certainty === "told" || isClip),
    ({ format }) => format.codec,
  );
  const standing = played.filter((shown) => !told[shown.format.codec]?.some((failure) => refutes(failure, shown)));
  const isOutdated = ({ from = {}, cases: [last] }: Lesson): boolean =>
    standing.some(({ format, at }) => format.container && at > (last?.at ?? "") && reaches(format, from));
  const kept = before.filter(
    (lesson) => lesson.state === "undone" || (lesson.state === "applied" && !isOutdated(lesson)),
  );

  const answers = new Map<string, boolean>();
  const isUnplayed: IsUnplayed = (from) =>
    remembered(answers, JSON.stringify(from), () => !standing.some(({ format }) => reaches(format, from)));
  const unexplained = failed.filter(
    ({ certainty, format, codes }) =>
      certainty !== "unsure" &&
      !kept.some(
        ({ state, code, from = {} }) =>
          state === "applied" && (code === "container") === (codes[0] === "container") && reaches(format, from),
      ),
  );
  const guesses = unexplained.flatMap((failure) =>
    guessesFor(pupil, failure, isUnplayed).map((guess) => ({ ...guess, failure })),
  );

  const proposals = Object.values(groupBy(guesses, ({ code, from }) => code + subjectOf(from, code))).flatMap((group) =>
    uniqBy(group, ({ from }) => JSON.stringify(from)).flatMap(({ code, from }): Lesson[] => {
      const topic: Topic = { player: pupil.player, effect: "limit", code, subject: subjectOf(from, code) };
      if (kept.some((lesson) => lesson.state === "undone" && topicOf(lesson) === topicOf(topic))) return [];
      const failures = group.filter((other) => reaches(other.from, from)).map(({ failure }) => failure);
      const isSettled = group.some((other) => other.failure.isClip && isSame(other.from, from));
      // One transcode with no reason may be a choice of quality that the server did not tell of.
      const files = uniqBy(failures.sort(latestFirst), ({ path }) => path);
      if (!isSettled && files.length < 2 && failures.every(({ certainty }) => certainty !== "told")) return [];
      const cases = files.slice(0, MOST_CASES).map(({ codes: _, certainty: __, ...each }) => each);
      const state = isSettled && pupil.settings.learnLimits ? "applied" : "proposed";
      const safe = from.bitrate && {
        safeBitrate: safeBitrate(
          from,
          standing.map(({ format }) => format),
        ),
      };
      return [{ id: lessonId(topic, from), ...topic, state, isDecided: false, from, ...safe, cases }];
    }),
  );
  const isCovered = ({ id, state, from = {} }: Lesson): boolean =>
    state === "proposed" &&
    proposals.some(
      ({ id: otherId, from: other = {} }) =>
        otherId !== id && other.type === from.type && reaches(from, other) && (!reaches(other, from) || otherId < id),
    );
  return [...kept, ...proposals.filter((lesson) => !isCovered(lesson))];
}

const isSame = (a: Threshold, b: Threshold): boolean => reaches(a, b) && reaches(b, a);

function safeBitrate({ codec, bitrate = 0 }: Threshold, played: readonly Format[]): number {
  const lower = played.filter((each) => each.codec === codec && (each.bitrate ?? 0) < bitrate);
  return Math.round(lower.reduce((most, each) => Math.max(most, each.bitrate ?? 0), bitrate / 2));
}

function guessesFor(pupil: Pupil, { format, codes, isClip }: Failure, isUnplayed: IsUnplayed): Guess[] {
  const isOfContainer = codes[0] === "container";
  const objections = objectionsTo(pupil, format).map((each) =>
    each.filter(({ code }) => (code === "container") === isOfContainer && code !== "audio-stereo"),
  );
  // Only a limit of the picture waits to be confirmed: the others are met in any case.
  const mayConfirm = isClip || (format.type === "video" && !isOfContainer);
  if (objections.every((each) => each.some(({ assumed }) => !assumed || !mayConfirm))) return [];

  const doubted = objections.flat().flatMap(({ code, assumed }) => (assumed ? code : []));
  const named = codes.length === 0 && isClip ? doubted : codes;
  const codec = named.filter((code) => code.endsWith("-codec"));
  if (named.length > 0)
    return (codec.length > 0 ? codec : named).flatMap(
      (code) => narrowed(format, code).find(({ from }) => isUnplayed(from)) ?? [],
    );

  const isNew: IsUnplayed = (from) => isUnplayed(from) && !PLAIN.some((plain) => reaches(plain, from));
  for (const row of [doubted, ...SUSPECTS[format.type]]) {
    const suspects = row.flatMap((code) => narrowed(format, code).slice(0, 1)).filter(({ from }) => isNew(from));
    // Any of them may be the cause, so only a stream that has them all is known to fail.
    if (suspects[0]) return [{ code: suspects[0].code, from: Object.assign({}, ...suspects.map(({ from }) => from)) }];
  }
  return [];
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
  if (isOrdinary && !code.endsWith("-codec")) return [];
  const { width = 0, height = 0 } = format;
  const usual = code === "video-resolution" && width > height ? USUAL_WIDTHS.find((each) => each < width) : undefined;
  const first = usual ? { type: format.type, codec: format.codec, width: usual + 1 } : own;
  const more: (keyof Format)[][] = [
    ...(code.endsWith("-codec") ? [["container" as const]] : []),
    ["width", "height", "channels"],
    ["width", "height", "channels", "frameRate"],
    ["width", "height", "channels", "frameRate", "container"],
  ];
  return [first, ...more.map((keys) => ({ ...own, ...pick(format, keys) }))].map((from) => ({ code, from }));
}
