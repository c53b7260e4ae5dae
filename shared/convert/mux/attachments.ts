import { PlayfitError } from "../../base/errors.ts";
import { extensionOf, nameOf } from "../../base/paths/names.ts";
import { type Attachment, NO_FLAGS, type Stream } from "../../media/info/media-info.ts";
import { wrong } from "./notation.ts";
import type { NewAttachment } from "./settings.ts";

/** One that the result will hold: a file, or a stream of an input. */
export type Attached = {
  name: string;
  mimeType: string;
  description?: string;
  firstOnly: boolean;
  from: string | { input: number; stream: Attachment };
};

const MIME_TYPES = new Map(
  Object.entries({
    jpg: "image/jpeg",
    jpeg: "image/jpeg",
    png: "image/png",
    gif: "image/gif",
    webp: "image/webp",
    ttf: "font/ttf",
    otf: "font/otf",
    ttc: "font/collection",
    woff: "font/woff",
    woff2: "font/woff2",
    txt: "text/plain",
    nfo: "text/plain",
    log: "text/plain",
    cue: "text/plain",
    html: "text/html",
    xml: "application/xml",
    json: "application/json",
    pdf: "application/pdf",
    zip: "application/zip",
  }),
);
const ANY_BYTES = "application/octet-stream";

export const likelyMimeType = (path: string): string => MIME_TYPES.get(extensionOf(path)) ?? ANY_BYTES;

export const isCover = ({ mimeType }: Attached): boolean => /^image\/(jpeg|png)$/i.test(mimeType);

export function newAttachment({ path, mimeType, description, firstOnly = false }: NewAttachment): Attached {
  const type = mimeType?.trim() || likelyMimeType(path);
  if (!/^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/.test(type)) wrong(type, "a MIME type", "image/jpeg or font/ttf");
  return { name: nameOf(path), mimeType: type, description: description?.trim() || undefined, firstOnly, from: path };
}

export function keptAttachment(input: number, stream: Attachment): Attached {
  const name = stream.fileName ?? (stream.codec === "png" ? "cover.png" : "cover.jpg");
  const mimeType = stream.mimeType ?? likelyMimeType(name);
  return { name, mimeType, description: stream.title, firstOnly: false, from: { input, stream } };
}

/** The streams of a file that holds these tracks, and these attachments after them. */
export function streamsOf(tracks: readonly { output: Stream }[], attachments: readonly Attached[]): Stream[] {
  const streams = [...tracks.map(({ output }) => output), ...attachments.map(attachmentStream)];
  return streams.map((stream, index) => ({ ...stream, index }));
}

function attachmentStream(attached: Attached): Attachment {
  const { name: fileName, mimeType, description: title } = attached;
  const cover = isCover(attached);
  return { type: "attachment", index: 0, codec: "unknown", flags: NO_FLAGS, cover, fileName, mimeType, title };
}

/** ffmpeg holds an attachment in memory, several times over. */
const LARGEST_ATTACHMENT = 250e6;

export function assertAttachable(path: string, size: number): void {
  if (size > 0 && size <= LARGEST_ATTACHMENT) return;
  throw new PlayfitError("refused", `"${nameOf(path)}" is ${size ? "over 250 MB" : "empty"}; attach another file.`);
}
