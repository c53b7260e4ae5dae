import { groupBy, sumBy } from "es-toolkit";
import type { Message } from "../../base/text/message.ts";
import type { Container, WritableContainer } from "../../media/containers/containers.ts";
import { audioBitrate } from "../../media/info/bitrates.ts";
import type { EncodedCodec } from "../../media/info/levels.ts";
import type { AudioStream, MediaInfo, Scan, Stream } from "../../media/info/media-info.ts";
import type { OcrOutcome } from "../../media/ocr/preflight.ts";
import type { Reason } from "../devices/reason.ts";
import type { Target } from "../devices/target.ts";
import type { LossKind } from "../settings/loss-kinds.ts";
import type { Policy } from "../settings/schema.ts";
import type { DiscKind } from "./disc.ts";
import type { Loss } from "./loss.ts";

export const PLAN_ACTIONS = ["none", "remux", "audio", "transcode", "refuse"] as const;
/** The costliest thing in a plan. */
export type PlanAction = (typeof PLAN_ACTIONS)[number];

export const isWork = (action: PlanAction): boolean => action !== "none" && action !== "refuse";

export type StreamAction = "copy" | "convert" | "ocr" | "extract" | "drop";

/** What only some ffmpeg builds can do. */
export type Ability = "tone-map" | "dolby-vision-tone-map" | "dvh1-tag" | `encode-${EncodedCodec}`;

export type WarningCode =
  | "resolution-lowered"
  | "frame-rate-lowered"
  | "hdr-tone-mapped"
  | "dolby-vision-lost"
  | "hdr10-plus-lost"
  | "deinterlaced"
  | "pulldown-removed"
  | "pulldown-kept"
  | "scan-corrected"
  | "timestamps-rebuilt"
  | "lossless-to-lossy"
  | "channels-reduced"
  | "low-audio-bitrate"
  | "audio-kept"
  | "audio-assumed"
  | "shape-changes"
  | "ocr-failed"
  | "ocr-doubtful"
  | "ocr-format"
  | "ocr-language-unknown"
  | "original-language-unknown"
  | "no-default-match"
  | "ass-styling-lost"
  | "captions-lost"
  | "bitmap-subtitle"
  | "stream-dropped"
  | "metadata-lost"
  | "container-not-played"
  | "may-not-play"
  | "stored-twice"
  | "larger-result"
  | "source-damaged"
  | "hardware-fallback"
  | "subtitle-recoded"
  | "split-inexact"
  | "owner-not-kept"
  | "date-not-kept"
  | "access-not-kept"
  | "database-damaged"
  | "left-behind"
  | "original-changed"
  | "service-not-told"
  | "media-server-lost"
  | "arr-not-connected"
  | "arr-link-lost"
  | "arr-look-up-failed"
  | "arr-may-download-again"
  | "arr-score-lowered";

export type Warning = Message & { code: WarningCode; stream?: number };

/** A warning about the stream for each code that has a message. */
export function streamWarnings({ index }: Stream, messages: Partial<Record<WarningCode, string | false>>): Warning[] {
  const entries = Object.entries(messages) as [WarningCode, string | false | undefined][];
  return entries.flatMap(([code, message]) => (message ? { code, stream: index, message } : []));
}

/** Those of a plan made again that the earlier plan did not have. */
export function newWarnings(all: readonly Warning[], earlier: readonly Warning[]): Warning[] {
  const alike = (among: readonly Warning[], { code, stream }: Warning): number =>
    among.filter((other) => other.code === code && other.stream === stream).length;
  return all.filter((warning, at) => alike(all.slice(0, at), warning) >= alike(earlier, warning));
}

export type VideoEncoding = {
  codec: EncodedCodec;
  /** The ceiling, in bits a second. */
  maxBitrate: number;
  /** How long the rate may stay above the ceiling, in seconds of it. */
  bufferSeconds: number;
  /** The ceiling is a promise about every 10 seconds, so an encoder that only aims at it will not do. */
  holdsPeak?: true;
  /** The ids of the devices whose own cap is clearly less than the picture needs. */
  starvedBy?: string[];
  /** `field` makes a frame of each field, which keeps all the motion. */
  deinterlace?: "frame" | "field";
  /** Without it, each frame's own flag tells. */
  firstField?: Scan["firstField"];
  /** Fields are woven into the pictures that they came from. `film` also drops the repeats of a pulldown. */
  weave?: "frames" | "film";
  /** Set where frames are dropped to reach a lower rate. */
  frameRate?: number;
  toneMap?: "static" | "dolby-vision";
};

export type StreamPlan = {
  source: Stream;
  action: StreamAction;
  /** Why it changes. A copied stream has some if it is moved, retagged or stripped. */
  reasons: Reason[];
  /** What it will be in the result or the sidecar. */
  output?: Stream;
  encoding?: VideoEncoding;
  /** The end of the sidecar's name, after the film's stem: `.en.forced.srt`. */
  sidecar?: string;
  /**
   * The forced cues inside a full picture track. Its reading saves them `also`, if there are any, or saves `only` them.
   * `unknown` is on pictures that would be read for them, and that have not been looked through.
   */
  forcedCues?: "also" | "only" | "unknown";
};

export type Plan = {
  action: PlanAction;
  source: MediaInfo;
  /** What the file will be; verification holds the real one against it. */
  result: MediaInfo;
  /** The result's streams in their order, then those that leave it. */
  streams: StreamPlan[];
  /** Those that belong to the file as a whole. */
  reasons: Reason[];
  losses: Loss[];
  /** Where these losses are not allowed: what another container would lose instead. */
  otherWay?: { container: Container; kinds: LossKind[] };
  warnings: Warning[];
  /** Why the action is `refuse`. */
  refusals: Reason[];
  needs: Ability[];
};

/** What a result will be, and what each of its streams is made from. */
export type Layout = Pick<Plan, "result" | "streams">;

/** What is asked and known of one file, as against the settings that all files share. */
export type PlanRequest = {
  /** Set by the output's extension; it outranks the policy. */
  container?: Container;
  /** The original will be replaced, so a loss of quality needs consent. */
  inPlace?: boolean;
  /** Chooses the work that would run in place, but refuses no loss. */
  asInPlace?: boolean;
  /** The result is a version: it holds only what its devices play, and nothing is kept for any other. */
  lean?: boolean;
  /** A file will be written even if nothing must change. */
  alwaysWrite?: boolean;
  /** The file is refused if a stream would be encoded, degraded or left out. */
  copyOnly?: boolean;
  /** The file has another hard link, which would keep the original on the disk. */
  linked?: boolean;
  /** It is a disc, or a part of one. */
  disc?: DiscKind;
  /** What `--title name` writes. */
  name?: string;
  lacks?: readonly Ability[];
  /** Sidecar endings that other files already use, in lower case. */
  takenSidecars?: readonly string[];
  /** Names sidecars as direct-play-nice does: `.eng.2.srt`. */
  sidecarCodeFirst?: boolean;
  /** As direct-play-nice does, a track that had to be converted is not also kept whole. */
  dropsOriginals?: boolean;
  /** What is known of reading each picture track, by stream index. */
  ocr?: ReadonlyMap<number, OcrOutcome>;
  tracks?: TrackChoice;
  /** Reads the rules as striptracks does, in file order, and gives no track a flag or a language that it lacked. */
  literalTracks?: boolean;
  /** Text tracks whose cues are replaced, and a checksum of the new text. */
  corrected?: { streams: readonly number[]; checksum: string };
};

/** What `playfit plan` asks: the change to the film itself, shown whether or not its losses are allowed. */
export const PREVIEW: PlanRequest = { asInPlace: true };

/** Such work goes by the known limits and by the losses that are allowed. */
export const isForInPlace = ({ inPlace, asInPlace }: PlanRequest): boolean => Boolean(inPlace || asInPlace);

/** Audio and subtitle tracks that the user picked by stream index, on top of the rules. */
export type TrackChoice = { drop: readonly number[]; makeDefault: readonly number[] };

export type PlanInput = { media: MediaInfo; target: Target; policy: Policy; request: PlanRequest };

/** One container to try. `rewrite` is absent while asking whether the file can stay as it is. */
export type Attempt = PlanInput & {
  container: Container;
  rewrite?: WritableContainer;
  /** What `maxTotalBitrate` leaves for each picture, over any 10 seconds. */
  pictureRoom?: number;
  soundLimit?: SoundLimit;
};

/** The highest bitrates of a track. Without `surround`, it is mixed down. */
export type SoundRates = { surround?: number; stereo: number };

/** What a total cap asks of the sound. */
export type SoundLimit = { ratesFor(track: AudioStream): SoundRates; keepsSpares?: boolean; reason: Reason };

/** What planning one kind of stream gives. */
export type Draft = Pick<Plan, "streams" | "warnings" | "refusals" | "needs">;

export const emptyDraft = (): Draft => ({ streams: [], warnings: [], refusals: [], needs: [] });

export function mergeDrafts(drafts: readonly Draft[]): Draft {
  const all = emptyDraft();
  for (const { streams, warnings, refusals, needs } of drafts) {
    all.streams.push(...streams);
    all.warnings.push(...warnings);
    all.refusals.push(...refusals);
    for (const need of needs) if (!all.needs.includes(need)) all.needs.push(need);
  }
  return all;
}

export type Written = StreamPlan & { output: Stream };

/** The streams that the result holds. */
export function embedded(streams: readonly StreamPlan[]): Written[] {
  return streams.filter((stream): stream is Written => stream.output !== undefined && stream.sidecar === undefined);
}

/** The tracks that ffmpeg takes out for a sidecar. A picture's captions are read apart. */
export function extracted(streams: readonly StreamPlan[]): (Written & { sidecar: string })[] {
  return streams.filter(
    (stream): stream is Written & { sidecar: string } => stream.action === "extract" && stream.source.type !== "video",
  );
}

/** A file beside the film. Only the one for fonts holds more than one stream. */
export type SidecarFile = { ending: string; streams: [Written, ...Written[]] };

export function sidecarFiles(streams: readonly StreamPlan[]): SidecarFile[] {
  const byEnding = Object.entries(groupBy(extracted(streams), ({ sidecar }) => sidecar));
  return byEnding.flatMap(([ending, [first, ...more]]) => (first ? { ending, streams: [first, ...more] } : []));
}

/** The bytes of the film and of the sound beside it; subtitles weigh next to nothing. */
export function storedSize({ result, streams }: Layout): number {
  const beside = sumBy(extracted(streams), ({ output }) => (output.type === "audio" ? audioBitrate(output) : 0));
  return result.size + Math.round((beside * (result.duration ?? 0)) / 8);
}

export function losesDolbyVision({ source, output }: StreamPlan): boolean {
  return source.type === "video" && output?.type === "video" && Boolean(source.dolbyVision) && !output.dolbyVision;
}
