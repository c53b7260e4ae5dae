import { joinBytes } from "../../base/bytes/build.ts";
import { ascii, type ByteSource, littleEndian } from "../../base/bytes/byte-source.ts";
import { PlayfitError } from "../../base/errors.ts";
import { buffered, findNext } from "./buffered-source.ts";
import { CUT_SHORT, GARBAGE, LARGEST_PACKET, type Packets, type PacketTrack } from "./packet.ts";
import { guidAt, wtvTimeline } from "./wtv.ts";

const CHUNK = {
  stream: "eda413232dbf4f45ad8ad95ba7f91fee",
  time: "5b05e61b97a9494388171a655a298a97",
  data: "95c3d2c27e9ada118bf70007e95ead8d",
  language: "6d6692e2029c8d44aa8d781a93fdc395",
  subtitles: "48c0ce5db9d06341872c4f32223be88a",
} as const;
/** These say that the real subtype comes at the end of the stream's format. */
const FILTERED = "28bdad46d06f964793b2155c51dc048d";
const DVB_SUBTITLES = "c3cbff34b3d571419002d4c60301697f";
/** Teletext and closed captions, which ffprobe counts as streams. */
const OTHER_SUBTITLES = ["e3762af70aebd011ace40000c0cc16ba", "aadd2af5f036f54395ea6d866484262a"];
const DVB_DESCRIPTOR = 0x59;
const HEADER_BYTES = 32;
const CLOCK = 10_000_000;
/** Every stream that is played has begun by here. */
const HEAD_BYTES = 16 * 1024 * 1024;

type Chunk = { type: string; id: number; size: number; read(most?: number): Promise<Uint8Array> };
type WtvStream = { index: number; kind: "played" | "pictures" | "other"; language?: string; start?: number };

/** Gives nothing in place of a damaged stretch, and goes on at the next time stamp. */
async function* chunksOf(timeline: ByteSource, limit = timeline.size): AsyncGenerator<Chunk | undefined> {
  const source = buffered(timeline, 256 * 1024);
  for (let at: number | undefined = 0; at !== undefined && at < limit; ) {
    const header = await source.read(at, HEADER_BYTES);
    if (header.length < HEADER_BYTES) return;
    const start: number = at + HEADER_BYTES;
    const size = littleEndian(header, 16, 4) - HEADER_BYTES;
    if (size < 0 || size > LARGEST_PACKET) {
      at = await findNext(
        source,
        start,
        16,
        (bytes, here) => bytes[here] === 0x5b && guidAt(bytes, here) === CHUNK.time,
        limit,
      );
      if (at !== undefined) yield undefined;
      continue;
    }
    const read = (most = size): Promise<Uint8Array> => source.read(start, Math.min(size, most));
    yield { type: guidAt(header, 0), id: littleEndian(header, 20, 2) & 0x7fff, size, read };
    at = start + Math.ceil(size / 8) * 8;
  }
}

/** In seconds. A stamp of -1 states no time. */
async function timeIn(chunk: Chunk): Promise<number | undefined> {
  const bytes = await chunk.read(16);
  return bytes.length < 16 || (bytes[15] ?? 0) >= 0x80 ? undefined : littleEndian(bytes, 8, 8) / CLOCK;
}

function kindOf(description: Uint8Array): WtvStream["kind"] | undefined {
  if (/^(vids|auds)/.test(ascii(description, 28, 4))) return "played";
  const stated = guidAt(description, 44);
  const subtype = stated === FILTERED ? guidAt(description, 92 + littleEndian(description, 88, 4) - 32) : stated;
  if (subtype === DVB_SUBTITLES) return "pictures";
  return OTHER_SUBTITLES.includes(subtype) ? "other" : undefined;
}

export async function wtvSubtitles(source: ByteSource): Promise<PacketTrack[]> {
  const timeline = await wtvTimeline(source);
  if (!timeline) {
    throw new PlayfitError(
      "truncated",
      "The WTV file has no directory, so it is probably incomplete. Get it again from its source.",
    );
  }
  const streams = new Map<number, WtvStream>();
  for await (const chunk of chunksOf(timeline, HEAD_BYTES)) {
    if (!chunk) continue;
    const stream = streams.get(chunk.id);
    if (!stream) {
      const kind = chunk.type === CHUNK.stream ? kindOf(await chunk.read(4096)) : undefined;
      if (kind) streams.set(chunk.id, { index: streams.size, kind });
    } else if (chunk.type === CHUNK.time) stream.start ??= await timeIn(chunk);
    else if (chunk.type === CHUNK.language) stream.language = languageAt(await chunk.read(15), 12) ?? stream.language;
    else if (chunk.type === CHUNK.subtitles) {
      const event = await chunk.read(13);
      if (event[8] === DVB_DESCRIPTOR) stream.language = languageAt(event, 10) ?? stream.language;
    }
  }
  const starts = [...streams.values()].flatMap(({ kind, start }) => (kind === "played" ? (start ?? []) : []));
  const origin = starts.length > 0 ? Math.min(...starts) : undefined;
  return [...streams].flatMap(([id, { index, kind, language }]): PacketTrack[] => {
    const packets = (): Packets => packetsOf(timeline, id, origin);
    return kind === "pictures"
      ? [{ index, codec: "dvb_subtitle", language, default: false, forced: false, packets }]
      : [];
  });
}

function languageAt(bytes: Uint8Array, at: number): string | undefined {
  const code = ascii(bytes, at, 3).toLowerCase();
  return /^[a-z]{3}$/.test(code) && code !== "und" ? code : undefined;
}

/** A packet may be in several chunks, of which only the first has a time of its own. */
async function* packetsOf(timeline: ByteSource, id: number, start: number | undefined): Packets {
  let origin = start;
  let open: { time: number; parts: Uint8Array[]; size: number } | undefined;
  for await (const chunk of chunksOf(timeline)) {
    if (chunk && chunk.id !== id) continue;
    const stamp = chunk?.type === CHUNK.time ? await timeIn(chunk) : undefined;
    if (open && (!chunk || stamp !== undefined)) {
      if (open.size > 0) yield { time: open.time, data: joinBytes(open.parts) };
      open = undefined;
    }
    if (!chunk) yield { damaged: GARBAGE };
    else if (stamp !== undefined) {
      origin ??= stamp;
      open = { time: stamp - origin, parts: [], size: 0 };
    } else if (chunk.type === CHUNK.data && open && open.size < LARGEST_PACKET) {
      const data = await chunk.read();
      if (data.length < chunk.size) return yield { damaged: CUT_SHORT, start: open.time };
      // A copy, since a view would keep a whole stretch of the film in memory.
      open.parts.push(new Uint8Array(data));
      open.size += data.length;
    }
  }
  if (open?.size) yield { time: open.time, data: joinBytes(open.parts) };
}
