import { pick, uniqBy } from "es-toolkit";
import * as z from "zod";
import { textChecksum } from "../../../base/text/checksum.ts";
import { CONTAINERS } from "../../../media/containers/containers.ts";
import { AMOUNTS, describeFormat, FEATURES, type Format, type Threshold } from "../../devices/format.ts";
import { describeLimit } from "../../devices/learned.ts";
import type { ReasonCode } from "../../devices/reason.ts";
import { type LearnedLimitJson, learnedLimitSchema } from "../player.ts";

/** The limits that can be learned, and the parts of a format that each is about. */
const RESPECTS = {
  container: [],
  "video-codec": [],
  "dolby-vision": ["dolbyVision", "dualHdr"],
  "video-hdr": ["hdr"],
  "video-bit-depth": ["bitDepth"],
  "video-chroma": ["chroma"],
  "video-interlaced": ["interlaced"],
  "video-anamorphic": ["anamorphic"],
  "video-rotation": ["rotated"],
  "video-tag": ["tag"],
  "video-resolution": ["width", "height"],
  "video-frame-rate": ["width", "frameRate"],
  "video-ref-frames": ["width", "refFrames"],
  "video-profile": ["profile"],
  "video-level": ["level"],
  "video-bitrate": ["bitrate"],
  "audio-codec": [],
  "audio-channels": ["channels"],
  "audio-layout": ["customLayout"],
  "audio-sample-rate": ["sampleRate"],
  "audio-profile": ["profile"],
  "audio-bitrate": ["bitrate"],
  "audio-stereo": ["channels"],
  "subtitle-codec": [],
} satisfies Partial<Record<ReasonCode, (keyof Format)[]>>;
export type LimitCode = keyof typeof RESPECTS;

export const isLimitCode = (code: ReasonCode): code is LimitCode => code in RESPECTS;

export const inRespectOf = (format: Format, code: LimitCode): Threshold =>
  code === "container" ? pick(format, ["container"]) : pick(format, ["type", "codec", ...RESPECTS[code]]);

const each = <Key extends string, Value extends z.ZodType>(keys: readonly Key[], value: Value) =>
  Object.fromEntries(keys.map((key) => [key, value])) as Record<Key, Value>;

const formatSchema = z.object({
  type: z.enum(["video", "audio", "subtitle"]),
  codec: z.string(),
  container: z.enum(CONTAINERS).optional(),
  profile: z.string().optional(),
  ...each(AMOUNTS, z.number().optional()),
  ...each(FEATURES, z.string().optional()),
});

/** One stream of one play. It names no viewer, so it may outlive the record. */
const caseSchema = z.object({
  format: formatSchema,
  play: z.string(),
  at: z.string(),
  path: z.string(),
  /** What happened, in words. */
  outcome: z.string(),
  isClip: z.boolean(),
});
export type Case = z.output<typeof caseSchema>;

export const lessonSchema = learnedLimitSchema.pick({ id: true, player: true, effect: true, state: true }).extend({
  code: z.enum(Object.keys(RESPECTS) as LimitCode[]),
  /** The codec or the container. */
  subject: z.string(),
  /** The user gave it its state, so it takes in no further plays. */
  isDecided: z.boolean(),
  /** What to make sure of before applying it. */
  caution: z.string().optional(),
  /** What a limit refuses. */
  from: formatSchema.partial().optional(),
  safeBitrate: z.number().optional(),
  /** For a lift, the hardest streams that played. The latest comes first. */
  cases: z.array(caseSchema).min(1),
});
export type Lesson = z.output<typeof lessonSchema>;

export type Topic = Pick<Lesson, "player" | "effect" | "code" | "subject">;

export const topicOf = ({ player, effect, code, subject }: Topic): string =>
  JSON.stringify([player, effect, code, subject]);

export const subjectOf = ({ codec, container }: Threshold, code: LimitCode): string =>
  (code === "container" ? container : codec) ?? "";

export const lessonId = (topic: Topic, part: unknown): string => textChecksum(topicOf(topic) + JSON.stringify(part));

export const latestFirst = (a: Case, b: Case): number => b.at.localeCompare(a.at) || a.play.localeCompare(b.play);

/** A larger format comes before any that it covers. */
export function hardestFirst({ format: a }: Case, { format: b }: Case): number {
  for (const key of AMOUNTS) if (a[key] !== b[key]) return (b[key] ?? 0) - (a[key] ?? 0);
  return Object.keys(b).length - Object.keys(a).length;
}

function gistOf({ code, from, cases }: Lesson): string {
  if (from) return `Cannot play ${describeLimit({ code, from })}`;
  const direct = cases.filter(({ format }) => format.container);
  const [key] = RESPECTS[code].slice(-1);
  const amount = ({ format }: Case): number => Number(key && format[key]) || 0;
  const [most] = (direct.length > 0 ? direct : cases).toSorted((a, b) => amount(b) - amount(a));
  const what = most ? describeFormat(inRespectOf(most.format, code)) : "";
  if (direct.length === 0) return `Plays ${what} as the server streams it, so it may play such a file`;
  if (code === "audio-stereo") return `Plays ${what}, so it needs no stereo track beside that`;
  return `Plays ${what}${code === "video-codec" || code === "container" ? ", as far as its plays show" : ""}`;
}

const MOST_EVIDENCE = 10;

export function lessonJson(lesson: Lesson): LearnedLimitJson {
  const advice = lesson.state === "proposed" && lesson.caution ? ` ${lesson.caution}` : "";
  return {
    ...pick(lesson, ["id", "player", "effect", "state"]),
    message: `${gistOf(lesson)}.${advice}`,
    evidence: uniqBy(lesson.cases, ({ play }) => play)
      .slice(0, MOST_EVIDENCE)
      .map(({ play, at, path, outcome, format }) => ({
        play,
        at,
        path,
        message: `${outcome}: ${describeFormat(format)}`,
      })),
  };
}
