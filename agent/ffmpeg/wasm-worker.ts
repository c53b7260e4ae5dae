import { fstatSync, openSync, readSync, writeFileSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import type { Core } from "@ffmpeg/core";
import type { WasmMessage, WasmRequest } from "./wasm.ts";

declare const WebAssembly: { Instance: new (compiled: object, imports: object) => object };

const { program, args, compiled }: WasmRequest = workerData;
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
core.setLogger(({ type, message }) => {
  // The core ends every run by aborting, which is no error.
  if (!message.startsWith("Aborted(")) post({ stream: type, line: message });
});

/** Shows a real file to the core without copying it into memory. */
function mount({ FS }: Core, inner: string, path: string): void {
  const descriptor = openSync(path, "r");
  const node = FS.create(inner);
  node.usedBytes = fstatSync(descriptor).size;
  node.stream_ops = {
    ...node.stream_ops,
    read: (_: unknown, heap: Int8Array, offset: number, length: number, position: number): number =>
      readSync(descriptor, heap.subarray(offset, offset + length), 0, length, position),
  };
}

const outputs = new Map<string, string>();
const innerArgs = args.map((arg, at) => {
  if (!arg.startsWith("file:")) return arg;
  const [inner, path] = [`/tmp/${at}`, arg.slice("file:".length)];
  if (args[at - 1] === "-i" || args[at - 1] === "-attach") mount(core, inner, path);
  else outputs.set(inner, path);
  return `file:${inner}`;
});

// ffprobe leaves the core's exit code at its initial -1 when it succeeds.
const code = program === "ffmpeg" ? core.exec(...innerArgs) : Math.max(core.ffprobe(...innerArgs), 0);
for (const [inner, path] of code === 0 ? outputs : []) {
  if (core.FS.analyzePath(inner).exists) writeFileSync(path, core.FS.readFile(inner));
}
post({ code });
