import type { FileEdit } from "../../base/bytes/file-edit.ts";

export type Program = "ffmpeg" | "ffprobe";

export type RunHooks = {
  onOutput(line: string): void;
  onLog(line: string): void;
  /** Takes the output as it is, in place of `onOutput`. */
  onBytes?(chunk: Uint8Array): void;
  /** Called after each piece of output. A native program is kept from writing more until the promise, if any, is kept. */
  hold?(): Promise<void> | undefined;
  signal?: AbortSignal;
  timeoutSeconds?: number;
  /** Commands piped one into the next, and the last into this one. Only a native ffmpeg takes them. */
  feeders?: string[][];
  /** An input that is no file, but a film as it will be after an edit. Only the agent's ffmpeg.wasm takes it. */
  view?: { path: string; film: string; edit: FileEdit };
};

/** Native ffmpeg or ffmpeg.wasm. Files are named in arguments through `fileUrl`. */
export interface Ffmpeg {
  readonly kind: "native" | "wasm";
  /** Gives the exit code. Rejects only when cancelled or when the program cannot start. */
  run(program: Program, args: readonly string[], hooks: RunHooks): Promise<number>;
}

export type RunResult = { ok: boolean; output: string; log: string[] };

export type ExecuteOptions = Partial<RunHooks> & { onProgress?(seconds: number): void };

/** Without the prefix, `Re:Zero.mkv` is read as a protocol and `-a.mkv` as an option. */
export const fileUrl = (absolutePath: string): string => `file:${absolutePath}`;

export const VIDEO_FORMATS = "mov,matroska,avi,flv,mpegts,mpeg,asf,ogg,rm,wtv,mxf,nut,dv,ivf";

/** Playlists and concat scripts are formats too, and would make ffmpeg open other files or the network. */
export function inputArgs(path: string, formats = VIDEO_FORMATS): string[] {
  return ["-protocol_whitelist", "file", "-format_whitelist", formats, "-i", fileUrl(path)];
}

/** An output's option. ffmpeg would otherwise wake a pipe's reader for each packet. */
export const BUFFERED = ["-flush_packets", "0"];

/** An input's option. Handing each packet over from a thread costs more than reading it. */
export const UNTHREADED = ["-thread_queue_size", "0"];

/** What a feeder writes. The queue lets it run ahead while its reader is busy, or the two would only take turns. */
export function pipeInputArgs(format: string): string[] {
  return ["-protocol_whitelist", "pipe", "-f", format, "-thread_queue_size", "512", "-i", "pipe:0"];
}

/** Each repeat of an error is printed, since its moment tells where a film is damaged. */
export const QUIET = ["-nostdin", "-hide_banner", "-nostats", "-v", "repeat+error"];

/** Drops the packets for which an expression of ffmpeg's is true, and leaves the others as they are. */
export const dropping = (condition: string): string[] => [
  "-bsf",
  `noise=amount=0:drop=${condition.replaceAll(",", "\\,")}`,
];

const PROGRESS_KEYS =
  /^(frame|fps|stream_\d+_\d+_q|bitrate|total_size|out_time(_us|_ms)?|(dup|drop)_frames|speed|progress)=/;
const MOST_LOG_LINES = 200;

/** Runs a program and keeps one line of each kind of message, so that a damaged film cannot flood the log. */
export async function execute(
  ffmpeg: Ffmpeg,
  program: Program,
  args: readonly string[],
  options: ExecuteOptions = {},
): Promise<RunResult> {
  const output: string[] = [];
  const log = new Map<string, string>();
  const onLog = (line: string): void => {
    if (line.startsWith("out_time_us=")) options.onProgress?.(Math.max(Number(line.slice(12)) / 1e6 || 0, 0));
    if (PROGRESS_KEYS.test(line) || /^\s*(Last message repeated.*)?$/.test(line)) return;
    options.onLog?.(line);
    const kind = line.replace(/0x[\da-f]+|\d+/g, "");
    if (log.size >= MOST_LOG_LINES && !log.has(kind)) log.delete([...log.keys()][MOST_LOG_LINES / 2] ?? "");
    log.set(kind, line.replace(/ @ (0x)?[\da-f]+\]/gi, "]").trim());
  };
  const code = await ffmpeg.run(program, args, { onOutput: (line) => output.push(line), ...options, onLog });
  return { ok: code === 0, output: output.join("\n"), log: [...log.values()] };
}

export const logged = (outcome: Pick<RunResult, "log">, pattern: RegExp): string | undefined =>
  outcome.log.find((line) => pattern.test(line));
