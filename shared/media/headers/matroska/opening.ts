import { joinBytes } from "../../../base/bytes/build.ts";
import { type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import { type Element, readElement, vintValue, vintWidth } from "../../containers/ebml.ts";
import { ID } from "../../containers/matroska.ts";
import { framesIn, LACING } from "../../containers/matroska-laces.ts";
import { OPENING_PACKETS } from "../../info/video-from-probe.ts";
import type { Timed } from "../found.ts";
import type { PacketHead } from "../picture/coded.ts";
import { PICTURE_HEAD } from "../picture/describe.ts";
import { packetsWanted } from "../sound/describe.ts";
import { known, sure } from "../unsure.ts";
import type { Track } from "./tracks.ts";

/** What the first clusters hold of one track. Times are in seconds, and `packets` are only as many as are wanted. */
export type Opening = { track: Track; start?: number; times: number[]; packets: PacketHead[] };

/** ffprobe looks no further for a track's first packet. */
const FARTHEST = { bytes: 5_000_000, seconds: 5 };

/** So many frames in step show that the header's rate is kept. */
const FRAMES_IN_STEP = 9;
/** A faster picture is followed as far as ffprobe does: a plan may lower its rate, in a way that depends on its constancy. */
const FASTEST_BELIEVED = 30;

const BLOCK_HEADER = 12;
const SKIPPED: number[] = [ID.void, ID.crc, ID.clusterPosition, ID.previousSize, ID.blockDuration, ID.referenceBlock];
const DISCARD_PADDING = 0x75a2;
const DAMAGED = "unusual first clusters";

/** Walks from the first cluster until each track has shown itself. Of most blocks it reads only the header. */
export async function readOpening(
  source: ByteSource,
  start: number,
  tick: number,
  tracks: readonly Track[],
): Promise<{ openings: Opening[]; timed: Timed[] }> {
  const openings = tracks.map((track): Opening => ({ track, times: [], packets: [] }));
  let [count, clusterTime, clusterEnd, lastTime] = [0, Number.NaN, 0, 0];
  const isFilled = ({ track, packets }: Opening): boolean => packets.length >= packetsOf(track);
  const isTimed = (opening: Opening): boolean => count >= OPENING_PACKETS || inStep(opening, tick) !== undefined;

  async function readBlock({ dataStart, end }: Element): Promise<void> {
    const head = await source.read(dataStart, BLOCK_HEADER);
    const width = vintWidth(head[0] ?? 0);
    const number = vintValue(head, 0, width);
    const opening = known(
      openings.find(({ track }) => track.number === number),
      DAMAGED,
    );
    const { track, times, packets } = opening;
    const [lacing, laces] = [bigEndian(head, width + 2, 1) & LACING.mask, bigEndian(head, width + 3, 1)];
    const [from, size] = [dataStart + width + 3, end - dataStart - width - 3];
    const ticks = clusterTime + ((bigEndian(head, width, 2) << 16) >> 16);
    sure(ticks >= 0 && size >= 0 && !(track.picture && lacing), DAMAGED);
    lastTime = (ticks - Math.round(track.delay / 1e9 / tick)) * tick;
    opening.start ??= lastTime;
    if (track.picture && count < OPENING_PACKETS) times.push(lastTime);
    count += lacing ? laces + 1 : 1;
    if (isFilled(opening)) return;
    const data = await source.read(from, track.picture ? Math.min(size, PICTURE_HEAD) : size);
    for (const frame of known(framesIn(data, lacing), DAMAGED).slice(0, packetsOf(track) - packets.length)) {
      const bytes = track.stripped.length > 0 ? joinBytes([track.stripped, frame]) : frame;
      packets.push({ bytes, size: bytes.length + size - data.length });
    }
  }

  for (let at = start; at < source.size; ) {
    const element = known(await readElement(source, at), DAMAGED);
    const { id, dataStart, end } = element;
    // A very short film ends here.
    if (at >= clusterEnd && id !== ID.cluster) break;
    sure(end <= (at >= clusterEnd ? source.size : clusterEnd), DAMAGED);
    if (id === ID.cluster) clusterEnd = end;
    at = id === ID.cluster || id === ID.blockGroup ? dataStart : end;
    if (id === ID.clusterTimestamp) {
      clusterTime = bigEndian(await source.read(dataStart, 8), 0, Math.min(end - dataStart, 8));
    } else if (id === ID.simpleBlock || id === ID.block) {
      await readBlock(element);
      const isNear = at - start < FARTHEST.bytes && lastTime - firstTime(openings) < FARTHEST.seconds;
      sure(isNear || openings.every(isFilled), "a track that starts late");
    } else sure(at === dataStart || SKIPPED.includes(id) || id === DISCARD_PADDING, "more data beside the packets");
    // Never inside a group, whose rest may hold data beside the picture.
    const mayStop = id === ID.simpleBlock || id === ID.blockGroup;
    if (mayStop && openings.every(isFilled) && openings.every(isTimed)) break;
  }
  sure(
    openings.every(({ track, packets }) => track.subtitle || packets.length > 0),
    "a track without packets",
  );
  const timed = openings.flatMap((opening, index) => {
    const times = count >= OPENING_PACKETS ? opening.times : (inStep(opening, tick) ?? opening.times);
    return times.map((seconds) => ({ index, seconds }));
  });
  return { openings, timed };
}

const packetsOf = ({ picture, sound }: Track): number => (sound ? packetsWanted(sound.codec) : picture ? 1 : 0);

const firstTime = (openings: readonly Opening[]): number => Math.min(...openings.map(({ start }) => start ?? Infinity));

/** The times of the first frames, once they are seen to follow each other at the header's rate. */
function inStep({ track: { picture }, times }: Opening, tick: number): number[] | undefined {
  if (!picture) return [];
  const rate = picture.rate[0] / picture.rate[1];
  if (times.length < FRAMES_IN_STEP || rate > FASTEST_BELIEVED) return undefined;
  const first = times.toSorted((a, b) => a - b).slice(0, FRAMES_IN_STEP);
  const isInStep = first.every((time, at) => Math.abs(time - (first[0] ?? 0) - at / rate) < Math.max(tick, 1e-3) * 1.5);
  return isInStep ? first : undefined;
}
