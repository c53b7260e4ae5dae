import { fstatSync, openSync, readSync, writeSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { overlay } from "../../../shared/base/bytes/file-edit.ts";
import { type CoreInput, runInCore } from "../../../shared/convert/ffmpeg/wasm-core.ts";
import type { WasmMessage, WasmRequest } from "./wasm.ts";

declare const WebAssembly: { Instance: new (compiled: object, imports: object) => object };

const { program, args, compiled, wantsBytes, view }: WasmRequest = workerData;
const post = (message: WasmMessage): void => parentPort?.postMessage(message);

// The core is built for a web worker, and looks for these.
Object.assign(globalThis, { self: globalThis, location: { href: import.meta.url } });
const { default: createCore } = await import("@ffmpeg/core");
const core = await createCore({
  instantiateWasm(imports, receive) {
    receive(new WebAssembly.Instance(compiled, imports));
    return {};
  },
});

function open(path: string): CoreInput {
  const edit = path === view?.path ? view.edit : undefined;
  const file = openSync(view && edit ? view.film : path, "r");
  const size = edit?.size ?? fstatSync(file).size;
  return {
    size,
    read(into, position) {
      const count = readSync(file, into, 0, into.length, position);
      return edit ? overlay(into.subarray(0, Math.max(size - position, 0)), position, edit).length : count;
    },
  };
}

const code = runInCore(core, {
  program,
  args,
  onLine: post,
  onBytes: wantsBytes ? (bytes) => post({ bytes }) : undefined,
  open,
  create(path) {
    const file = openSync(path, "w+");
    return {
      read: (into, position) => readSync(file, into, 0, into.length, position),
      write(bytes, position) {
        for (let done = 0; done < bytes.length; ) done += writeSync(file, bytes, done, undefined, position + done);
      },
    };
  },
});
post({ code });
