import pLimit from "p-limit";
import { createSignal } from "solid-js";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";
import { asPlayfitError, outOfMemory } from "../../base/explain.ts";
import { fetchAsset } from "../assets.ts";
import { free, rehoused } from "../bytes/free.ts";
import { PROGRAMS } from "../programs.ts";
import type { BlobFiles } from "./blob-files.ts";
import { outputsOf } from "./outputs.ts";
import type { FfmpegReply, FfmpegRequest } from "./worker.ts";
import FfmpegThread from "./worker.ts?worker";

/** While ffmpeg itself is being downloaded: the bytes so far. */
export const [downloaded, setDownloaded] = createSignal<number>();

let compiling: Promise<WebAssembly.Module> | undefined;

function compiledCore(): Promise<WebAssembly.Module> {
  compiling ??= fetchAsset(PROGRAMS.ffmpegCore, (count) => setDownloaded((sum = 0) => sum + count))
    .then(async (blob) => {
      const bytes = new Uint8Array(await blob.arrayBuffer());
      return WebAssembly.compile(bytes).finally(() => free(bytes));
    })
    .catch((error: unknown) => {
      compiling = undefined;
      throw error;
    })
    .finally(setDownloaded);
  return compiling;
}

/** Each run gets a worker of its own: the core blocks its thread, and keeps state from one command to the next. */
export function wasmFfmpeg(files: BlobFiles): Ffmpeg {
  // Each worker holds the film's whole index, which for a long one is over 100 MB.
  const inTurn = pLimit(1);
  return {
    kind: "wasm",
    async run(program, args, { onOutput, onBytes, onLog, signal }) {
      const outputs = outputsOf(files, args);
      const request: FfmpegRequest = {
        program,
        args: outputs.args,
        blobs: files.blobs,
        compiled: await compiledCore(),
        wantsBytes: Boolean(onBytes),
      };
      const take = async (reply: FfmpegReply): Promise<void> => {
        if ("failure" in reply) throw reply.failure;
        if ("bytes" in reply) onBytes?.(rehoused(reply.bytes));
        if ("written" in reply) await outputs.write(reply.path, reply.position, reply.written);
        if ("receipt" in reply) URL.revokeObjectURL(reply.receipt);
        for (const { type, message } of "lines" in reply ? reply.lines : []) {
          if (/Cannot allocate memory|\bOOM\b|malloc of size/.test(message)) throw outOfMemory();
          (type === "stdout" ? onOutput : onLog)(message);
        }
      };
      try {
        const code = await inTurn(() => runInWorker(request, take, signal));
        if (code === 0) await outputs.close();
        return code;
      } finally {
        await outputs.abort();
      }
    },
  };
}

/** Hands the worker's replies to `take` one after the other, and ends only when `take` is idle. */
async function runInWorker(
  request: FfmpegRequest,
  take: (reply: FfmpegReply) => Promise<void>,
  signal?: AbortSignal,
): Promise<number> {
  signal?.throwIfAborted();
  const worker = new FfmpegThread();
  const ended = new AbortController();
  let taken = Promise.resolve();
  try {
    return await new Promise<number>((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(signal.reason), { signal: ended.signal });
      worker.onerror = (cause) =>
        reject(new PlayfitError("ffmpeg-failed", "ffmpeg did not start; reload the page and try again.", { cause }));
      worker.onmessage = ({ data }: MessageEvent<FfmpegReply>) => {
        taken = taken.then(() => {
          if (ended.signal.aborted) return undefined;
          return "code" in data ? resolve(data.code) : take(data);
        });
        taken.catch((error: unknown) => reject(asPlayfitError(error)));
      };
      worker.postMessage(request);
    });
  } finally {
    ended.abort();
    worker.terminate();
    await taken.catch(() => {});
  }
}
