import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { hasCode, messageOf } from "../../../shared/base/errors.ts";
import type { Ffmpeg, Program, RunHooks } from "../../../shared/convert/ffmpeg/runner.ts";
import type { CoreLine } from "../../../shared/convert/ffmpeg/wasm-core.ts";

export type WasmRequest = {
  program: Program;
  args: readonly string[];
  compiled: object;
  wantsBytes: boolean;
  view: RunHooks["view"];
};
export type WasmMessage = CoreLine | { bytes: Uint8Array } | { code: number };

declare const WebAssembly: { compile(bytes: Uint8Array): Promise<object> };

/** Each run gets a worker of its own: the core blocks its thread, and keeps state from one command to the next. */
export function wasmFfmpeg(): Ffmpeg {
  let compiling: Promise<object> | undefined;
  return {
    kind: "wasm",
    async run(program, args, { onOutput, onBytes, onLog, signal, view }) {
      compiling ??= readFile(createRequire(import.meta.url).resolve("@ffmpeg/core/wasm")).then((bytes) =>
        WebAssembly.compile(bytes),
      );
      const workerData: WasmRequest = { program, args, compiled: await compiling, wantsBytes: Boolean(onBytes), view };
      signal?.throwIfAborted();
      const worker = new Worker(new URL("./wasm-worker.js", import.meta.url), { workerData });
      const stop = (): void => void worker.terminate();
      signal?.addEventListener("abort", stop);
      let code = 1;
      worker.on("message", (message: WasmMessage) => {
        if ("code" in message) code = message.code;
        else if ("bytes" in message) onBytes?.(message.bytes);
        else (message.type === "stdout" ? onOutput : onLog)(message.message);
      });
      worker.on("error", (error) =>
        onLog(`Error: ${hasCode(error, "ENOSPC") ? "No space left on device" : messageOf(error)}`),
      );
      await new Promise((resolve) => worker.once("exit", resolve));
      signal?.removeEventListener("abort", stop);
      signal?.throwIfAborted();
      return code;
    },
  };
}
