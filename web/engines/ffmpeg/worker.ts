import createCore from "@ffmpeg/core";
import type { Program } from "../../../shared/convert/ffmpeg/runner.ts";
import { type CoreInput, type CoreLine, runInCore } from "../../../shared/convert/ffmpeg/wasm-core.ts";
import { free } from "../bytes/free.ts";
import { pacer } from "./pacing.ts";

export type FfmpegRequest = {
  program: Program;
  args: readonly string[];
  compiled: WebAssembly.Module;
  blobs: Map<string, Blob>;
  wantsBytes: boolean;
};
export type FfmpegReply =
  | { lines: CoreLine[] }
  | { bytes: Uint8Array }
  | { path: string; position: number; written: Uint8Array }
  | { receipt: string }
  | { code: number }
  | { failure: Error };

/** ffmpeg asks for 32 kB at a time, and each read of a blob is a trip to another process. */
const READ_AHEAD = 2 * 1024 * 1024;
const LINES_AT_ONCE = 2000;
/** About what a line takes in memory. */
const LINE_BYTES = 200;

function inputOf(blob: Blob): CoreInput {
  const reader = new FileReaderSync();
  // Two stretches, since ffmpeg goes back and forth in a badly interleaved file.
  let held: { start: number; bytes: Uint8Array }[] = [];
  return {
    size: blob.size,
    read(into, position) {
      const end = Math.min(position + into.length, blob.size);
      if (end <= position) return 0;
      const stretch = held.find(({ start, bytes }) => start <= position && end <= start + bytes.length) ?? {
        start: position,
        bytes: new Uint8Array(reader.readAsArrayBuffer(blob.slice(position, end + READ_AHEAD))),
      };
      const [other, oldest] = held.filter((each) => each !== stretch);
      if (oldest) free(oldest.bytes);
      held = other ? [stretch, other] : [stretch];
      into.set(stretch.bytes.subarray(position - stretch.start, end - stretch.start));
      return end - position;
    },
  };
}

async function run({ program, args, compiled, blobs, wantsBytes }: FfmpegRequest): Promise<FfmpegReply> {
  const core = await new Promise<Awaited<ReturnType<typeof createCore>>>((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (instance: object) => void): object =>
      WebAssembly.instantiate(compiled, imports).then(receive, reject);
    createCore({ instantiateWasm }).then(resolve, reject);
  });
  const pace = pacer((receipt) => postMessage({ receipt } satisfies FfmpegReply));
  const send = (reply: FfmpegReply, size: number, moved?: Uint8Array): void => {
    postMessage(reply, { transfer: moved ? [moved.buffer] : [] });
    pace(size);
  };
  const lines: CoreLine[] = [];
  const flush = (size = lines.length * LINE_BYTES): void => send({ lines: lines.splice(0) }, size);
  const code = runInCore(core, {
    program,
    args,
    open: (path) => inputOf(blobs.get(path) ?? new Blob()),
    create(path) {
      const write = (bytes: Uint8Array, position: number): void => {
        const written = bytes.slice();
        send({ path, position, written }, written.length, written);
      };
      // A file may well stay empty.
      write(new Uint8Array(), 0);
      return { write };
    },
    onLine: (line) => (lines.push(line) >= LINES_AT_ONCE || line.message.startsWith("progress=")) && flush(),
    onBytes: wantsBytes ? (bytes) => send({ bytes }, bytes.length, bytes) : undefined,
  });
  flush();
  return { code };
}

addEventListener("message", ({ data }: MessageEvent<FfmpegRequest>) =>
  run(data).then(postMessage, (failure: unknown) => postMessage({ failure })),
);
