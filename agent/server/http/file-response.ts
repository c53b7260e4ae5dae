import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { extname } from "node:path";
import { pipeline, type Readable } from "node:stream";
import { createGzip } from "node:zlib";
import { getMimeType, mimes } from "hono/utils/mime";

type Header = (name: string) => string | undefined;

const TYPES = { ...mimes, mkv: "video/x-matroska", mov: "video/quicktime" };
const PACKABLE = [".js", ".mjs", ".css", ".svg", ".txt"];

export const takesGzip = (header: Header): boolean => /\bgzip\b/.test(header("accept-encoding") ?? "");

/** Streams a file, or the one range of it that was asked for, as a video player does. */
export async function fileResponse(path: string, header: Header, more: Record<string, string>): Promise<Response> {
  const { size } = await stat(path);
  const headers = { ...more, "content-type": getMimeType(path, TYPES) ?? "application/octet-stream" };
  if (PACKABLE.includes(extname(path)) && takesGzip(header)) {
    const packed = (): Readable => pipeline(createReadStream(path), createGzip(), () => {});
    return new Response(streamOf(packed), {
      headers: { ...headers, "content-encoding": "gzip", vary: "accept-encoding" },
    });
  }
  const [, first, last] = /^bytes=(?=-?\d)(\d*)-(\d*)$/.exec(header("range") ?? "") ?? [];
  const start = first ? Number(first) : last ? Math.max(size - Number(last), 0) : 0;
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  if (first !== undefined && start > end)
    return new Response(null, { status: 416, headers: { "content-range": `bytes */${size}` } });
  const range: Record<string, string> = first === undefined ? {} : { "content-range": `bytes ${start}-${end}/${size}` };
  return new Response(
    size > 0 ? streamOf(() => createReadStream(path, { start, end, highWaterMark: 1 << 20 })) : null,
    {
      status: first === undefined ? 200 : 206,
      headers: { ...headers, ...range, "accept-ranges": "bytes", "content-length": String(end - start + 1) },
    },
  );
}

/** Opened and read only on demand: the body of an answer to HEAD is dropped unclosed, and a slow reader holds little. */
function streamOf(open: () => Readable): ReadableStream<Uint8Array> {
  let source: Readable | undefined;
  let chunks: AsyncIterator<Uint8Array> | undefined;
  return new ReadableStream(
    {
      async pull(controller) {
        source ??= open();
        chunks ??= source[Symbol.asyncIterator]();
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: () => void source?.destroy(),
    },
    { highWaterMark: 0 },
  );
}

/** The name stays text: the header carries it percent-encoded. */
export function attachment(name: string): string {
  const encoded = [...Buffer.from(name)].map((byte) => `%${byte.toString(16).padStart(2, "0")}`).join("");
  return `attachment; filename*=UTF-8''${encoded}`;
}
