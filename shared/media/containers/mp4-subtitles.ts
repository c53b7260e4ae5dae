import { ascii, type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { PlayfitError } from "../../base/errors.ts";
import { buffered } from "./buffered-source.ts";
import { type Box, boxAt, findBoxes } from "./mp4.ts";
import { fragmentSamples } from "./mp4-fragments.ts";
import { boxData, rowCount, type Sample, samplesOf } from "./mp4-samples.ts";
import { CUT_SHORT, type Packets, type PacketTrack } from "./packet.ts";

const DESCRIPTOR = { stream: 3, decoder: 4, setup: 5 } as const;
const DVD_SUBPICTURE = 0xe0;
const LARGEST_UNIT = 0x10000;
const MOST_EDITS = 256;

/** A stretch of the track, in seconds, and what to add to its times. */
type Edit = { from: number; to: number; shift: number };

/** Headers of version 1 have 64-bit times, which move the fields after them. */
const afterTimes = (header: Uint8Array): number => (header[0] === 1 ? 20 : 12);
const ticksPerSecond = (header: Uint8Array): number => bigEndian(header, afterTimes(header), 4) || 1000;

export async function mp4Subtitles(file: ByteSource): Promise<PacketTrack[]> {
  const source = buffered(file, 4096);
  const [movie] = await findBoxes(source, undefined, "moov");
  if (!movie) {
    throw new PlayfitError(
      "truncated",
      "The MP4 file has no index, so it is probably incomplete. Get it again from its source.",
    );
  }
  const tracks: PacketTrack[] = [];
  for (const [index, track] of (await findBoxes(source, movie, "trak")).entries()) {
    const table = await boxAt(source, track, "mdia", "minf", "stbl");
    const palette = table && dvdPalette(await boxData(source, table, "stsd"));
    if (!table || !palette) continue;
    const header = await boxData(source, track, "tkhd");
    const media = await boxData(source, track, "mdia", "mdhd");
    const width = bigEndian(header, header.length - 8, 2);
    const height = bigEndian(header, header.length - 4, 2);
    const title = await boxData(source, track, "udta", "name");
    const role = await boxData(source, track, "udta", "kind");
    tracks.push({
      index,
      codec: "dvd_subtitle",
      language: languageIn(media),
      title: new TextDecoder().decode(title).split("\0")[0] || undefined,
      default: (bigEndian(header, 3, 1) & 1) !== 0,
      forced: new TextDecoder().decode(role).includes("forced-subtitle"),
      screen: width && height ? { width, height } : undefined,
      setup: { form: "ycrcb-palette", bytes: palette },
      packets: () => packetsOf(source, movie, track, table, ticksPerSecond(media)),
    });
  }
  return tracks;
}

function languageIn(media: Uint8Array): string | undefined {
  const packed = bigEndian(media, media[0] === 1 ? 32 : 20, 2);
  const code = String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((packed >> shift) & 31)));
  return /^[a-z]{3}$/.test(code) && code !== "und" ? code : undefined;
}

/** The palette of a sample description, which may be empty, or nothing if it does not describe DVD subtitles. */
function dvdPalette(stsd: Uint8Array): Uint8Array | undefined {
  if (ascii(stsd, 12, 4) !== "mp4s" || ascii(stsd, 28, 4) !== "esds") return undefined;
  let at = 36;
  const enter = (tag: number): number | undefined => {
    if (stsd[at] !== tag) return undefined;
    let length = 0;
    for (let more = true, left = 4; more && left > 0; left--) {
      const byte = stsd[++at] ?? 0;
      length = (length << 7) | (byte & 0x7f);
      more = byte >= 0x80;
    }
    at++;
    return length;
  };
  if (enter(DESCRIPTOR.stream) !== undefined) at += 3;
  if (enter(DESCRIPTOR.decoder) === undefined || stsd[at] !== DVD_SUBPICTURE) return undefined;
  at += 13;
  const length = enter(DESCRIPTOR.setup) ?? 0;
  return stsd.subarray(at, at + Math.min(length, 64));
}

function editsIn(elst: Uint8Array, movieRate: number, trackRate: number): Edit[] {
  const width = elst[0] === 1 ? 8 : 4;
  const rowBytes = 2 * width + 4;
  const edits: Edit[] = [];
  let shown = 0;
  for (let row = 0; row < Math.min(rowCount(elst, rowBytes), MOST_EDITS); row++) {
    const at = 8 + row * rowBytes;
    const duration = bigEndian(elst, at, width) / movieRate;
    const isPause = bigEndian(elst, at + width, 1) >= 0x80;
    const from = bigEndian(elst, at + width, width) / trackRate;
    if (!isPause) edits.push({ from, to: duration > 0 ? from + duration : Infinity, shift: shown - from });
    shown += duration;
  }
  return edits.length > 0 ? edits : [{ from: 0, to: Infinity, shift: shown }];
}

async function* allSamples(source: ByteSource, movie: Box, track: Box, table: Box): AsyncGenerator<Sample> {
  let end = 0;
  for await (const sample of samplesOf(source, table)) {
    end = sample.time + sample.duration;
    yield sample;
  }
  const header = await boxData(source, track, "tkhd");
  yield* fragmentSamples(source, movie, bigEndian(header, afterTimes(header), 4), end);
}

async function* packetsOf(source: ByteSource, movie: Box, track: Box, table: Box, rate: number): Packets {
  const movieRate = ticksPerSecond(await boxData(source, movie, "mvhd"));
  const edits = editsIn(await boxData(source, track, "edts", "elst"), movieRate, rate);
  const last = edits.at(-1);
  // The header of a fragmented file is written before its length is known.
  if (last && (await boxAt(source, movie, "mvex"))) last.to = Infinity;
  for await (const { offset, size, ...ticks } of allSamples(source, movie, track, table)) {
    const start = ticks.time / rate;
    const duration = ticks.duration / rate;
    // ffmpeg ends the last edit at the start of a final cue whose duration it does not know.
    const edit = edits.find(
      ({ from, to }) => start <= to + 1 / movieRate && (start >= from || start + duration > from),
    );
    if (!edit) continue;
    const time = start + edit.shift;
    if (offset + size > source.size) yield { damaged: CUT_SHORT, start: time };
    else yield { time, duration, data: await source.read(offset, Math.min(size, LARGEST_UNIT)) };
  }
}
