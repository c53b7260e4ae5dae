import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { child, children, numberIn, textIn } from "./ebml.ts";
import { ID, type Matroska, openMatroska, readSection, trackEntries } from "./matroska.ts";
import { THOROUGH_WRITERS, type TrackKey, trackBlocks } from "./matroska-index.ts";

/** `tracks` is by stream index. */
type Opened = { file: Matroska; writer: string; tracks: (TrackKey & { isPacked: boolean })[] };

async function open(source: ByteSource): Promise<Opened | undefined> {
  const file = await openMatroska(source);
  const section = file && (await readSection(source, file, ID.tracks));
  if (!file || !section) return undefined;
  const { bytes } = section;
  const info = (await readSection(source, file, ID.info))?.bytes ?? new Uint8Array(0);
  const tracks = trackEntries(section).map((entry) => ({
    number: numberIn(bytes, child(bytes, entry, ID.trackNumber)) ?? 0,
    uid: numberIn(bytes, child(bytes, entry, ID.trackUid)),
    isPacked: child(bytes, entry, ID.contentEncodings) !== undefined,
  }));
  return { file, tracks, writer: textIn(info, child(info, undefined, ID.writingApp)) ?? "" };
}

/** How many blocks the index lists, by stream index. Empty unless its writer is known to list every subtitle. */
export async function indexedBlockCounts(source: ByteSource): Promise<(number | undefined)[]> {
  const opened = await open(source);
  if (!opened || !THOROUGH_WRITERS.test(opened.writer)) return [];
  const bytes = (await readSection(source, opened.file, ID.cues))?.bytes ?? new Uint8Array(0);
  const counts = new Map<number | undefined, number>();
  for (const positions of children(bytes).flatMap((point) => children(bytes, point))) {
    if (positions.id !== ID.cueTrackPositions) continue;
    const track = numberIn(bytes, child(bytes, positions, ID.cueTrack));
    counts.set(track, (counts.get(track) ?? 0) + 1);
  }
  return opened.tracks.map(({ number }) => counts.get(number));
}

/** The first blocks of a track, found through the index. Nothing if the file is no Matroska, or they are compressed. */
export async function firstBlocks(source: ByteSource, index: number, most: number): Promise<Uint8Array[] | undefined> {
  const opened = await open(source);
  const track = opened?.tracks[index];
  if (!opened || !track || track.isPacked) return undefined;
  const blocks: Uint8Array[] = [];
  for await (const block of trackBlocks(source, opened.file, track, opened.writer)) {
    if (!("damaged" in block) && blocks.push(block.data.slice()) >= most) break;
  }
  return blocks;
}
