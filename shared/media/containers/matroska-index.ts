import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { buffered } from "./buffered-source.ts";
import { child, children, type Element, elementAt, numberIn, readElement, textIn } from "./ebml.ts";
import { ID, type Matroska, readSection } from "./matroska.ts";
import { type MatroskaBlock, readBlock, walkBlocks } from "./matroska-blocks.ts";
import type { Damage } from "./packet.ts";

export type TrackKey = { number: number; uid?: number };

/** Where a cluster starts in the file, and where the track's blocks start in its data, if the index says. */
type Places = Map<number, Set<number | undefined>>;
type Cluster = Element & { time: number };

/** These list every subtitle block of a track that they index. */
export const THOROUGH_WRITERS = /^(mkvmerge|Lavf|HandBrake)/;
const CLUSTERS_CHECKED = 3;
const SMALL_READ = 512;

/** The blocks of a track, through the index as far as it can be trusted, and otherwise by walking the file. */
export async function* trackBlocks(
  source: ByteSource,
  file: Matroska,
  track: TrackKey,
  writer: string,
): AsyncGenerator<MatroskaBlock | Damage> {
  const near = buffered(source, SMALL_READ);
  const places = await indexedPlaces(source, file, track.number);
  let resumeAt = file.places.get(ID.cluster) ?? file.segment.dataStart;
  let lastOffset = -1;
  if (await isComplete(near, file, track, places, writer)) {
    let misled = false;
    for await (const found of indexedBlocks(near, places, track.number)) {
      misled = !found;
      if (!found) break;
      resumeAt = found.clusterStart;
      lastOffset = found.block.offset;
      yield found.block;
    }
    if (!misled) return;
  }
  for await (const block of walkBlocks(buffered(source), track.number, resumeAt, file.segment.end)) {
    if ("damaged" in block || block.offset > lastOffset) yield block;
  }
}

async function indexedPlaces(source: ByteSource, file: Matroska, track: number): Promise<Places> {
  const places: Places = new Map();
  const bytes = (await readSection(source, file, ID.cues))?.bytes ?? new Uint8Array(0);
  for (let at = 0; at < bytes.length; ) {
    const point = elementAt(bytes, at);
    // An index that is cut short or damaged would lose cues.
    if (!point || point.end > bytes.length) return new Map();
    at = point.end;
    for (const positions of children(bytes, point)) {
      const number = (id: number): number | undefined => numberIn(bytes, child(bytes, positions, id));
      if (positions.id !== ID.cueTrackPositions || number(ID.cueTrack) !== track) continue;
      const cluster = file.segment.dataStart + (number(ID.cueClusterPosition) ?? 0);
      places.set(cluster, (places.get(cluster) ?? new Set<number | undefined>()).add(number(ID.cueRelativePosition)));
    }
  }
  return new Map([...places].sort(([a], [b]) => a - b));
}

/** Nothing obliges an index to list every block, so it takes evidence: a count, or a known writer and spot checks. */
async function isComplete(
  source: ByteSource,
  file: Matroska,
  track: TrackKey,
  places: Places,
  writer: string,
): Promise<boolean> {
  if (places.size === 0) return false;
  const listed = [...places.values()].reduce((sum, positions) => sum + positions.size, 0);
  const stated = await statedBlockCount(source, file, track.uid);
  if (stated === listed) return true;
  // A smaller count proves nothing, as ffmpeg copies the tag from its input even when it splits the blocks.
  if ((stated !== undefined && stated > listed) || !THOROUGH_WRITERS.test(writer)) return false;
  for (const [start, positions] of [...places].slice(0, CLUSTERS_CHECKED)) {
    const cluster = await clusterAt(source, start);
    if (!cluster || cluster.end === Infinity) return false;
    let found = 0;
    for await (const _ of walkBlocks(source, track.number, start, cluster.end)) found++;
    if (found > positions.size) return false;
  }
  return true;
}

async function statedBlockCount(
  source: ByteSource,
  file: Matroska,
  uid: number | undefined,
): Promise<number | undefined> {
  const bytes = (await readSection(source, file, ID.tags))?.bytes;
  if (!bytes || uid === undefined) return undefined;
  for (const tag of children(bytes)) {
    const targets = child(bytes, tag, ID.tagTargets);
    if (!targets || numberIn(bytes, child(bytes, targets, ID.tagTrackUid)) !== uid) continue;
    for (const simple of children(bytes, tag).filter(({ id }) => id === ID.simpleTag)) {
      const text = (id: number): string => textIn(bytes, child(bytes, simple, id)) ?? "";
      if (text(ID.tagName).startsWith("NUMBER_OF_FRAMES")) return Number(text(ID.tagString));
    }
  }
  return undefined;
}

async function clusterAt(source: ByteSource, start: number): Promise<Cluster | undefined> {
  const cluster = await readElement(source, start);
  if (cluster?.id !== ID.cluster) return undefined;
  const head = await source.read(cluster.dataStart, 64);
  const time = numberIn(head, child(head, undefined, ID.clusterTimestamp));
  return time === undefined ? undefined : { ...cluster, time };
}

/** Gives nothing in place of a block where the index points at something else. */
async function* indexedBlocks(
  source: ByteSource,
  places: Places,
  track: number,
): AsyncGenerator<{ clusterStart: number; block: MatroskaBlock } | undefined> {
  let previousEnd = 0;
  for (const [clusterStart, positions] of places) {
    const cluster = await clusterAt(source, clusterStart);
    if (!cluster || clusterStart < previousEnd || cluster.end === Infinity) return yield undefined;
    previousEnd = cluster.end;
    if (positions.has(undefined)) {
      for await (const block of walkBlocks(source, track, clusterStart, cluster.end)) {
        yield "damaged" in block ? undefined : { clusterStart, block };
      }
      continue;
    }
    for (const position of [...positions].map(Number).sort((a, b) => a - b)) {
      const element = await readElement(source, cluster.dataStart + position);
      const block =
        element && element.end <= cluster.end ? await readBlock(source, element, track, cluster.time) : undefined;
      yield block && { clusterStart, block };
    }
  }
}
