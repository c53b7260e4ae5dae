import { joinBytes } from "../../../base/bytes/build.ts";
import { type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import { buffered } from "../../containers/buffered-source.ts";
import { type Element, readElement, vintValue, vintWidth } from "../../containers/ebml.ts";
import { ID } from "../../containers/matroska.ts";
import { framesIn, LACING } from "../../containers/matroska-laces.ts";
import { OPENING_PACKETS } from "../../info/video-from-probe.ts";
import type { PacketHead } from "../picture/coded.ts";
import { PICTURE_HEAD } from "../picture/describe.ts";
import { maySwitch, packetsWanted } from "../sound/describe.ts";
import { known, sure } from "../unsure.ts";
import type { Track } from "./tracks.ts";

/** What the first clusters hold of one track. Times are in seconds, and `packets` are only as many as are wanted. */
export type Opening = { track: Track; start?: number; times: number[]; packets: PacketHead[] };

type Block = { from: number; size: number; lacing: number };

/** ffprobe looks no further for a track's first packet. */
const FARTHEST = { bytes: 5_000_000, seconds: 5 };

const BLOCK_HEADER = 12;
const DISCARD_PADDING = 0x75a2;
const SKIPPED: number[] = [ID.void, ID.crc, ID.clusterPosition, ID.previousSize, ID.blockDuration, ID.referenceBlock];
const DAMAGED = "unusual first clusters";

const packetsOf = ({ picture, sound }: Track): number => (sound ? packetsWanted(sound.codec) : picture ? 1 : 0);
const isFilled = ({ track, packets }: Opening): boolean => packets.length >= packetsOf(track);

/** A walk through the first clusters. Of most blocks it reads only the header. */
export class OpeningWalk {
  readonly openings: Opening[];
  private at: number;
  private count = 0;
  private cluster = { time: Number.NaN, end: 0 };
  /** The last block so far of each track whose format may switch. */
  private readonly latest = new Map<Opening, Block>();

  /** `tick` is in seconds. */
  constructor(
    private source: ByteSource,
    private readonly start: number,
    private readonly tick: number,
    tracks: readonly Track[],
  ) {
    this.at = start;
    this.openings = tracks.map((track) => ({ track, times: [], packets: [] }));
  }

  /** Goes on until each track has shown its format. */
  async findFirstPackets(): Promise<void> {
    await this.walk(() => this.openings.every(isFilled));
    sure(
      this.openings.every(({ track, packets }) => track.subtitle || packets.length > 0),
      "a track without packets",
    );
  }

  /** Goes on as far as ffprobe does, unless `isEnough` sooner. With `stride`, it reads so many bytes at a time. */
  async findTimes(isEnough: () => boolean, stride?: number): Promise<void> {
    const { source } = this;
    if (stride) this.source = buffered(source, stride);
    await this.walk(() => this.count >= OPENING_PACKETS || isEnough());
    this.source = source;
    for (const [opening, block] of this.latest) opening.packets.push(...(await this.packetsIn(block, opening.track)));
  }

  private async walk(isDone: () => boolean): Promise<void> {
    // It never stops inside a group, whose rest may hold data beside the picture.
    for (let groupEnd = 0; this.at < this.source.size && (this.at < groupEnd || !isDone()); ) {
      const element = known(await readElement(this.source, this.at), DAMAGED);
      const { id, dataStart, end } = element;
      const isBetweenClusters = this.at >= this.cluster.end;
      // A very short film ends here.
      if (isBetweenClusters && (id === ID.cues || id === ID.tags || id === ID.seekHead)) return;
      sure(end <= (isBetweenClusters ? this.source.size : this.cluster.end), DAMAGED);
      sure(id === ID.void || isBetweenClusters === (id === ID.cluster), DAMAGED);
      this.at = id === ID.cluster || id === ID.blockGroup ? dataStart : end;
      if (id === ID.cluster) this.cluster = { time: Number.NaN, end };
      else if (id === ID.blockGroup) groupEnd = end;
      else if (id === (element.start < groupEnd ? ID.block : ID.simpleBlock)) await this.readBlock(element);
      else if (id === ID.clusterTimestamp)
        this.cluster.time = bigEndian(await this.source.read(dataStart, 8), 0, Math.min(end - dataStart, 8));
      else sure(SKIPPED.includes(id) || id === DISCARD_PADDING, "more data beside the packets");
    }
  }

  private async readBlock({ dataStart, end }: Element): Promise<void> {
    const head = await this.source.read(dataStart, BLOCK_HEADER);
    const width = vintWidth(head[0] ?? 0);
    const number = vintValue(head, 0, width);
    const opening = this.openings.find(({ track }) => track.number === number);
    const lacing = bigEndian(head, width + 2, 1) & LACING.mask;
    const [from, size] = [dataStart + width + 3, end - dataStart - width - 3];
    const ticks = this.cluster.time + ((bigEndian(head, width, 2) << 16) >> 16);
    sure(opening && ticks >= 0 && size >= 0 && !(opening.track.picture && lacing), DAMAGED);

    const { track, times, packets } = opening;
    const time = (ticks - Math.round(track.delay / 1e9 / this.tick)) * this.tick;
    opening.start ??= time;
    if (track.picture && this.count < OPENING_PACKETS) times.push(time);
    this.count += lacing ? bigEndian(head, width + 3, 1) + 1 : 1;
    const isNear = from - this.start < FARTHEST.bytes && time - opening.start < FARTHEST.seconds;
    sure(isNear || this.openings.every(isFilled), "a track that starts late");
    const block = { from, size, lacing };
    if (!isFilled(opening))
      packets.push(...(await this.packetsIn(block, track)).slice(0, packetsOf(track) - packets.length));
    if (maySwitch(track.sound)) this.latest.set(opening, block);
  }

  private async packetsIn({ from, size, lacing }: Block, track: Track): Promise<PacketHead[]> {
    const data = await this.source.read(from, track.picture ? Math.min(size, PICTURE_HEAD) : size);
    return known(framesIn(data, lacing), DAMAGED).map((frame) => {
      const bytes = track.stripped.length > 0 ? joinBytes([track.stripped, frame]) : frame;
      return { bytes, size: bytes.length + size - data.length };
    });
  }
}
