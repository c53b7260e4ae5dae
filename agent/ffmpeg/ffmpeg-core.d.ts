// @ffmpeg/core ships no types. These cover what playfit uses.
declare module "@ffmpeg/core" {
  export type FileNode = { usedBytes: number; stream_ops: Record<string, unknown> };

  export type Core = {
    exec(...args: string[]): number;
    ffprobe(...args: string[]): number;
    setLogger(logger: (entry: { type: "stdout" | "stderr"; message: string }) => void): void;
    FS: {
      create(path: string): FileNode;
      readFile(path: string): Uint8Array;
      analyzePath(path: string): { exists: boolean };
    };
  };

  export default function createCore(options: {
    instantiateWasm(imports: object, receive: (instance: object) => void): object;
  }): Promise<Core>;
}
