import { bigEndianBytes } from "../../../base/bytes/build.ts";
import { bigEndian } from "../../../base/bytes/byte-source.ts";
import type { Crc32 } from "../../../base/bytes/crc32.ts";
import { RunningCrc } from "../../../base/bytes/running-crc.ts";
import { crcElement, dataLike, element, elementHead, numberElement, partsOf, vintBytes } from "../ebml-writer.ts";
import { ID } from "../matroska.ts";
import { addToSum, type Block } from "./block.ts";
import { Cues } from "./cues.ts";
import { LARGEST_CLUSTER, type Output } from "./output.ts";
import type { Piece } from "./pieces.ts";
import type { ClusterHead } from "./read-clusters.ts";
import type { OutputTrack } from "./tracks.ts";

/** `at` is where it starts in the output's buffer, and `position` where it does in the segment's data. */
type Open = { at: number; position: number; time: number; crc?: RunningCrc };

type Terms = { segmentStart: number; nanosecondsPerTick: number; tracks: readonly OutputTrack[]; crc32: Crc32 };

const SIZE_WIDTH = 4;
const HEAD_LENGTH = 4 + SIZE_WIDTH;
const CRC_LENGTH = crcElement(0).length;
const LONGEST_WOVEN_CLUSTER = 5e9;
/** Where every frame is a key frame, as in sound, the index lists one in this many nanoseconds. */
const CUE_SPACING = 0.5e9;

const fitsCluster = (relativeTime: number): boolean => relativeTime >= -0x8000 && relativeTime < 0x8000;

/** Puts blocks in clusters, and lists them for the index. Times are in the result's ticks. */
export class ClusterWriter {
  readonly cues = new Cues();
  private like: ClusterHead = { time: 0, hasCrc: false, hasPosition: false, hasPreviousSize: false };
  private isFirstOfLike = false;
  private open?: Open;
  private previousSize = 0;
  /** The time of a track's last cue, by its number, while only key frames have followed. */
  private readonly cuedAt: (number | undefined)[] = [];
  private readonly seekType: "video" | "audio";

  constructor(
    private readonly output: Output,
    private readonly terms: Terms,
  ) {
    this.seekType = terms.tracks.some(({ from }) => from.type === "video") ? "video" : "audio";
  }

  /** The next block starts a cluster like this one of the main file. */
  follow(head: ClusterHead): void {
    this.close();
    this.like = head;
    this.isFirstOfLike = true;
  }

  /** Ends the cluster if the block cannot join it. The output may only be sent between clusters. */
  makeWayFor(block: Block, track: OutputTrack, time: number): void {
    if (!this.open) return;
    const [span, size] = [time - this.open.time, this.output.filled - this.open.at];
    const startsAnew =
      track.file &&
      (span * this.terms.nanosecondsPerTick > LONGEST_WOVEN_CLUSTER || (track.from.type === "video" && block.isKey));
    if (startsAnew || !fitsCluster(span) || size > LARGEST_CLUSTER) this.close();
  }

  get isBetweenClusters(): boolean {
    return !this.open;
  }

  write(block: Block, track: OutputTrack, time: number): void {
    const { output, terms } = this;
    const cluster = this.open ?? this.start(time);
    const relative = output.filled - cluster.at - HEAD_LENGTH;
    const { id, bytes, start, dataStart, end } = block.piece;
    const ratio = track.input.nanosecondsPerTick / terms.nanosecondsPerTick;
    const keepsItsForm = id === ID.simpleBlock || (ratio === 1 && bytes[dataStart] !== ID.crc);
    const relativeTime = time - cluster.time;
    if (keepsItsForm && block.timeAt - block.trackAt === 1 && track.number < 0x7f) {
      const at = output.append(bytes.subarray(start, end));
      const trackAt = at + block.trackAt - start;
      output.buffer[trackAt] = 0x80 | track.number;
      output.buffer[trackAt + 1] = relativeTime >> 8;
      output.buffer[trackAt + 2] = relativeTime;
      if (cluster.crc) addToSum(cluster.crc, block.piece, output.buffer, at, block);
    } else this.append(rebuilt(block, track.number, relativeTime, ratio));

    const duration = block.duration && Math.round(block.duration * ratio);
    track.tally.add(block, time * terms.nanosecondsPerTick, duration && duration * terms.nanosecondsPerTick);
    const isSubtitle = track.from.type === "subtitle";
    if (!isSubtitle && !this.isSeekPoint(block, track, time)) return;
    const place = { cluster: cluster.position, relative };
    this.cues.add({ time, track: track.number, ...place, duration: isSubtitle ? duration : undefined });
  }

  writeUnknown({ bytes, start, end }: Piece): void {
    if (!this.open) this.start(this.like.time);
    this.append(bytes.subarray(start, end));
    if (this.open && this.output.filled - this.open.at > LARGEST_CLUSTER) this.close();
  }

  close(): void {
    if (!this.open) return;
    const { buffer, filled } = this.output;
    const { at, crc } = this.open;
    const dataStart = at + HEAD_LENGTH;
    buffer.set(elementHead(ID.cluster, filled - dataStart, SIZE_WIDTH), at);
    if (crc) buffer.set(crcElement(crc.settle()), dataStart);
    this.previousSize = filled - at;
    this.open = undefined;
  }

  private start(firstTime: number): Open {
    const { like, output, previousSize } = this;
    const time = this.isFirstOfLike && fitsCluster(firstTime - like.time) ? like.time : Math.max(firstTime, 0);
    const position = output.offset - this.terms.segmentStart;
    const at = output.append(new Uint8Array(HEAD_LENGTH + (like.hasCrc ? CRC_LENGTH : 0)));
    this.open = { at, position, time, crc: like.hasCrc ? new RunningCrc(this.terms.crc32) : undefined };
    this.isFirstOfLike = false;
    this.append(numberElement(ID.clusterTimestamp, time));
    if (like.hasPosition) this.append(numberElement(ID.clusterPosition, position));
    if (like.hasPreviousSize && previousSize) this.append(numberElement(ID.previousSize, previousSize));
    return this.open;
  }

  private append(bytes: Uint8Array): void {
    const at = this.output.append(bytes);
    this.open?.crc?.add(this.output.buffer, at, at + bytes.length);
  }

  private isSeekPoint({ isKey }: Block, { from, number }: OutputTrack, time: number): boolean {
    if (from.type !== this.seekType) return false;
    const last = this.cuedAt[number];
    if (isKey && last !== undefined && Math.abs(time - last) * this.terms.nanosecondsPerTick < CUE_SPACING)
      return false;
    this.cuedAt[number] = isKey ? time : undefined;
    return isKey;
  }
}

/** For a block whose track's number changes its width, or whose group has a checksum or times in other ticks. */
function rebuilt({ piece, timeAt, bounds }: Block, track: number, time: number, ratio: number): Uint8Array {
  const data = [vintBytes(track), bigEndianBytes(time, 2), piece.bytes.subarray(timeAt + 2, bounds.at(-1))];
  if (piece.id === ID.simpleBlock) return element(ID.simpleBlock, ...data);
  const group = piece.bytes.subarray(piece.dataStart, piece.end);
  const parts = partsOf(group).map(({ id, bytes, data: value }) => {
    if (id === ID.block) return element(id, ...data);
    if (ratio === 1 || (id !== ID.blockDuration && id !== ID.referenceBlock)) return bytes;
    const isNegative = id === ID.referenceBlock && (value[0] ?? 0) >= 0x80;
    const ticks = isNegative
      ? value.reduce((sum, byte) => sum * 256 + byte - 255, 0) - 1
      : bigEndian(value, 0, value.length);
    return element(id, bigEndianBytes(Math.round(ticks * ratio), 7));
  });
  return element(ID.blockGroup, dataLike(group, parts));
}
