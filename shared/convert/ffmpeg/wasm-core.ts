import type { Program } from "./runner.ts";

type FileNode = { usedBytes: number; stream_ops: object };

/** The parts of ffmpeg.wasm's core that playfit uses. */
export type Core = {
  exec(...args: string[]): number;
  ffprobe(...args: string[]): number;
  setLogger(logger: (entry: CoreLine) => void): void;
  FS: { create(path: string): FileNode };
};

export type CoreLine = { type: "stdout" | "stderr"; message: string };

export type CreateCore = (options: {
  instantiateWasm(imports: never, receive: (instance: object) => void): object;
}) => Promise<Core>;

/** A file outside the core. `read` fills as much of `into` as there is, and gives the count. */
export type CoreInput = { size: number; read(into: Uint8Array, position: number): number };

/** A new file outside the core. ffmpeg reads one back only for `+faststart`. */
export type CoreOutput = { read?: CoreInput["read"]; write(bytes: Uint8Array, position: number): void };

export type CoreRun = {
  program: Program;
  args: readonly string[];
  open(path: string): CoreInput;
  create(path: string): CoreOutput;
  onLine(line: CoreLine): void;
  /** Takes what the command writes to `pipe:1` as it is. */
  onBytes?(chunk: Uint8Array): void;
};

/** Where in a command the files are that it reads. */
const isInputAt = (args: readonly string[], at: number): boolean =>
  args[at]?.startsWith("file:") === true && ["-i", "-attach", "-sub_name"].includes(args[at - 1] ?? "");

/** Runs one command, which blocks the thread. The core keeps state, so it serves only once. Gives the exit code. */
export function runInCore(core: Core, { program, args, open, create, onLine, onBytes }: CoreRun): number {
  // The core ends every run by aborting, which is no error unless it names a cause.
  core.setLogger((line) => (/^Aborted\((\)|native code called abort)/.test(line.message) ? undefined : onLine(line)));
  const innerArgs = args.map((arg, at) => {
    const isPipe = onBytes !== undefined && arg === "pipe:1";
    if (!arg.startsWith("file:") && !isPipe) return arg;
    const path = arg.slice("file:".length);
    const node = core.FS.create(`/tmp/${at}`);
    if (isPipe) mountPipe(node, onBytes);
    else if (isInputAt(args, at)) mount(node, open(path));
    else mountOutput(node, create(path));
    return `file:/tmp/${at}`;
  });
  // ffprobe leaves the core's exit code at its initial -1 when it succeeds.
  // https://github.com/ffmpegwasm/ffmpeg.wasm/blob/v12.15/src/bind/ffmpeg/bind.js#L67
  return program === "ffmpeg" ? core.exec(...innerArgs) : Math.max(core.ffprobe(...innerArgs), 0);
}

type Transfer = (stream: unknown, heap: Int8Array, offset: number, length: number, position: number) => number;

const transfer =
  (move: (bytes: Uint8Array, position: number) => number): Transfer =>
  (_, heap, offset, length, position) =>
    move(new Uint8Array(heap.buffer, heap.byteOffset + offset, length), position);

/** Shows a file to the core without copying it into memory. */
function mount(node: FileNode, input: CoreInput): void {
  node.usedBytes = input.size;
  node.stream_ops = { ...node.stream_ops, read: transfer((into, position) => input.read(into, position)) };
}

/** The core's own stdout takes only text. */
function mountPipe(node: FileNode, onBytes: (chunk: Uint8Array) => void): void {
  const write = transfer((bytes) => {
    onBytes(bytes.slice());
    return bytes.length;
  });
  node.stream_ops = { ...node.stream_ops, write };
}

/** The core's own files are held in its memory. */
function mountOutput(node: FileNode, output: CoreOutput): void {
  if (output.read) mount(node, { size: 0, read: output.read });
  const write = transfer((bytes, position) => {
    output.write(bytes, position);
    node.usedBytes = Math.max(node.usedBytes, position + bytes.length);
    return bytes.length;
  });
  node.stream_ops = { ...node.stream_ops, write };
}
