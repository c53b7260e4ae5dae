import { serveStatic } from "@hono/node-server/serve-static";
import type { Context } from "hono";
import { getMimeType, mimes } from "hono/utils/mime";
import { PlayfitError } from "../../../shared/base/errors.ts";

/** `name` is what the browser saves it as. */
export type FileReply = { path: string; name: string };

const TYPES = { ...mimes, mkv: "video/x-matroska", mov: "video/quicktime" };

/** Streams a file, or the one range of it that was asked for, as a video player does. */
export async function sendFile(
  exchange: Context,
  { path, name }: FileReply,
  headers: Record<string, string>,
): Promise<Response> {
  const onFound = (): void => {
    for (const [header, value] of Object.entries(headers)) exchange.header(header, value);
    // The name stays text: the header carries it percent-encoded.
    const encoded = Buffer.from(name).toString("hex").replace(/../g, "%$&");
    exchange.header("content-disposition", `attachment; filename*=UTF-8''${encoded}`);
    exchange.header("content-type", getMimeType(path, TYPES) ?? "application/octet-stream");
    exchange.header("accept-ranges", "bytes");
  };
  const response = await serveStatic({ path, onFound })(exchange, async () => {});
  if (!response) throw new PlayfitError("not-found", "The result is no longer there; convert the file again.");
  return response;
}
