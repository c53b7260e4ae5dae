import type { ByteSink } from "../../base/bytes/byte-sink.ts";
import type { ByteSource, Patch } from "../../base/bytes/byte-source.ts";
import type { Crc32 } from "../../base/bytes/crc32.ts";
import type { Inflate } from "../../media/containers/packet.ts";
import type { Cue } from "../../media/subtitles/cue.ts";
import type { Target } from "../../plan/devices/target.ts";
import type { Plan, PlanRequest, SidecarFile } from "../../plan/planner/plan.ts";
import type { Settings } from "../../plan/settings/schema.ts";
import type { Ffmpeg } from "../ffmpeg/runner.ts";

export type NativeZlib = { adler32(bytes: Uint8Array, before: number): number; inflate: Inflate };

/** The files that ffmpeg sees, wherever it runs. */
export interface FileAccess {
  read<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result>;
  write(path: string, bytes: Uint8Array): Promise<void>;
  /** Makes a file, or empties one, and lets `use` write it. After a failure the caller removes it. */
  create<Result>(path: string, use: (sink: ByteSink) => Promise<Result>): Promise<Result>;
  patch(path: string, patches: readonly Patch[]): Promise<void>;
  copy(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
  /** What sums a film's bytes at the speed of a disk, where there is native code for it. */
  readonly crc32?: Crc32;
  nativeZlib?(): Promise<NativeZlib | undefined>;
}

export type Tools = { ffmpeg: Ffmpeg; files: FileAccess; signal?: AbortSignal };

export type ConvertProgress = {
  phase: "ocr" | "convert" | "verify";
  /** From 0 to 1, where the length is known. */
  fraction?: number;
  /** How much of the film is converted. */
  seconds?: number;
};

/** What it takes to read one source for a plan. */
export type SourceTask = Tools & {
  input: string;
  plan: Plan;
  /** A path for a work file. No name given to it has a video's extension, which would catch a library scan's eye. */
  workPath(name: string): string;
  /** The text of each picture track that the plan embeds, by stream index. */
  recognised?: ReadonlyMap<number, readonly Cue[]>;
  /** The code page of each text track for which the user named one, by stream index. */
  encodings?: ReadonlyMap<number, string>;
};

/** A planned job, with all that it takes to carry it out. */
export type ConvertTask = SourceTask & {
  target: Target;
  settings: Settings;
  request: PlanRequest;
  /** Decode and encode the sound in processes of their own. */
  soundFed?: boolean;
  /** How many cores those processes may use. */
  cores?: number;
  /** ffmpeg failed once while it saved excerpts of the sound, so verification takes them from the source. */
  withoutExcerpts?: boolean;
  /** The source's clock may jump, and this ffmpeg needs `sameJumpsArgs` to read it in the same way twice. */
  needsSameJumps?: boolean;
  /** The sound came out wrong once, so the slower coder is used, and any track may change its channels. */
  carefulSound?: boolean;
  /** The result went over the total cap once, so the picture's ceiling is lower than planned. */
  isRateLowered?: boolean;
  /** Why ffmpeg makes a result that was planned for playfit's own writer. */
  fallback?: string;
  /** The closed captions came out of the encoder garbled once. */
  captionsAsTextOnly?: boolean;
  /** The pictures whose closed captions are taken out before the encoder, by stream index. */
  withoutCaptions?: ReadonlySet<number>;
  /** A GPU is given up during the checks, so an encode that must be done again waits for it. */
  withGpuAgain?<Result>(work: () => Promise<Result>): Promise<Result>;
  onProgress?(progress: ConvertProgress): void;
};

/** `ending` follows the film's stem in its name. One that ffmpeg wrote is verified against its streams. */
export type Sidecar = { path: string; ending: string; byFfmpeg?: SidecarFile };
