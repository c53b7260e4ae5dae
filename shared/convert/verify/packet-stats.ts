import { foldChecksum } from "../../base/text/checksum.ts";
import type { Stream } from "../../media/info/media-info.ts";
import type { Cue } from "../../media/subtitles/cue.ts";
import type { Plan } from "../../plan/planner/plan.ts";
import { execute, type Ffmpeg, QUIET, type RunResult } from "../ffmpeg/runner.ts";
import { lengthOf, type Span } from "./span.ts";

/** What a stream really holds, counted packet by packet. Times are in seconds. */
export type PacketStats = {
  packets: number;
  bytes: number;
  /** Of every packet's content, in order. */
  checksum: number;
  /** The same without the packets that have ended when the film starts. */
  checksumFromStart: number;
  /** Packets that an edit list does not hide. */
  shown: number;
  start: number;
  end: number;
  /** Distinct times at which a subtitle appears, and the last of them. */
  cues: number;
  lastCue: number;
  /** Where nothing plays between two packets. A picture's are rough, since its frames are stored out of order. */
  gaps: Span[];
  /** Empty for all but a picture. */
  frames: Frames;
};

/** The times of a picture's frames and of its key frames, and its bytes in each second. */
export type Frames = { times: number[]; keys: number[]; bytes: number[] };

export type PacketInfo = {
  stream: number;
  time: number;
  duration: number;
  size: number;
  checksum: number;
  hidden: boolean;
  key: boolean;
};

const PACKET_LINE = /^(\d+), *(-?\d+), *(-?\d+), *(-?\d+), *(\d+), *(\w+)(?:, F=(\w+))?/;
const NO_TIME = -(2 ** 62);
const SHORTEST_GAP = 0.06;
const KEY_FLAG = 1;
const DISCARD_FLAG = 4;
/** MP4 fills the pauses between cues with packets of this size. */
export const EMPTY_CUE_BYTES = 2;

export const isTimed = ({ type }: Stream): boolean => type === "video" || type === "audio" || type === "subtitle";

/** The source streams that the result or a sidecar is made from. */
export function countedStreams(plan: Plan): Stream[] {
  const used = plan.streams.filter(({ action }) => action !== "drop").map(({ source }) => source);
  return [...new Set(used)].filter(isTimed);
}

/** Ends the arguments of an output that lists packets. */
export const AS_PACKET_LIST = ["-c", "copy", "-max_muxing_queue_size", "9999", "-f", "framecrc", "pipe:1"];

/** An output that prints a line for each packet of these streams. */
export function packetListArgs(streams: readonly Stream[], inputOf: (stream: Stream) => number = () => 0): string[] {
  return [...streams.flatMap((stream) => ["-map", `${inputOf(stream)}:${stream.index}`]), ...AS_PACKET_LIST];
}

/** Reads the lines that `packetListArgs` prints. A packet's `stream` is its index in the file. */
export function packetReader(
  streams: readonly Stream[],
  onPacket: (packet: PacketInfo) => void,
): (line: string) => void {
  const timeBases: number[] = [];
  return (line) => {
    if (line.startsWith("#")) {
      const [, at, top, bottom] = /^#tb (\d+): (\d+)\/(\d+)/.exec(line) ?? [];
      if (at) timeBases[Number(at)] = Number(top) / Number(bottom);
      return;
    }
    const fields = PACKET_LINE.exec(line);
    if (!fields) return;
    const [, at, dts, pts, duration, size, checksum, flags] = fields;
    const stream = streams[Number(at)];
    const timeBase = timeBases[Number(at)];
    if (!stream || timeBase === undefined) return;
    const flagged = flags ? Number(flags) : KEY_FLAG;
    onPacket({
      stream: stream.index,
      time: (Number(pts) > NO_TIME ? Number(pts) : Number(dts)) * timeBase,
      duration: Number(duration) * timeBase,
      size: Number(size),
      checksum: Number(checksum),
      hidden: (flagged & DISCARD_FLAG) !== 0,
      key: (flagged & KEY_FLAG) !== 0,
    });
  };
}

export type StreamStats = ReadonlyMap<number, PacketStats>;

const emptyStats = (): PacketStats => ({
  packets: 0,
  bytes: 0,
  checksum: 0,
  checksumFromStart: 0,
  shown: 0,
  start: Infinity,
  end: -Infinity,
  cues: 0,
  lastCue: -Infinity,
  gaps: [],
  frames: { times: [], keys: [], bytes: [] },
});

function count(stats: PacketStats, packet: Omit<PacketInfo, "stream" | "key">): void {
  const { time, duration, size, checksum, hidden } = packet;
  stats.packets++;
  stats.bytes += size;
  stats.checksum = foldChecksum(stats.checksum, checksum);
  if (time >= 0 || time + duration > 0) stats.checksumFromStart = foldChecksum(stats.checksumFromStart, checksum);
  if (hidden) return;
  stats.shown++;
  stats.start = Math.min(stats.start, time);
  stats.end = Math.max(stats.end, time + duration);
  if (time > stats.lastCue + 0.011) stats.cues++;
  stats.lastCue = Math.max(stats.lastCue, time);
}

function countFrame({ frames, gaps, end }: PacketStats, { time, size, key }: PacketInfo): void {
  if (frames.times.length > 0 && time - end > 1) gaps.push({ from: end, to: time });
  frames.times.push(time);
  if (key) frames.keys.push(time);
  const second = Math.max(Math.floor(time), 0);
  frames.bytes[second] = (frames.bytes[second] ?? 0) + size;
}

/** MP4 cannot leave a gap, and stretches the packet before it, so the one before that says how long a packet is. */
function soundGapFinder({ gaps }: PacketStats): (packet: PacketInfo) => void {
  let last: PacketInfo | undefined;
  let usual = Number.POSITIVE_INFINITY;
  return (packet) => {
    if (last) {
      const from = last.time + (last.duration > 3 * usual || last.duration === 0 ? usual : last.duration);
      if (packet.time - from > SHORTEST_GAP) gaps.push({ from, to: packet.time });
      else usual = packet.time - last.time;
    }
    last = packet;
  };
}

export function statsOfCues(cues: readonly Cue[]): PacketStats {
  const stats = emptyStats();
  for (const { start, end, text } of cues) {
    count(stats, { time: start, duration: end - start, size: text.length, checksum: 0, hidden: false });
  }
  return stats;
}

/** `onLog` notes how far the packets had come at each of ffmpeg's complaints. */
export type PacketCounter = {
  streamStats: StreamStats;
  errorPlaces: Span[];
  onOutput(line: string): void;
  onLog(): void;
};

export function packetCounter(streams: readonly Stream[], onPacket?: (packet: PacketInfo) => void): PacketCounter {
  const streamStats = new Map(streams.map(({ index }) => [index, emptyStats()]));
  const counters = new Map(
    streams.map((stream) => [stream.index, streamCounter(stream, streamStats.get(stream.index) as PacketStats)]),
  );
  const errorPlaces: Span[] = [];
  let reached = 0;
  const onOutput = packetReader(streams, (packet) => {
    onPacket?.(packet);
    counters.get(packet.stream)?.(packet);
    if (packet.stream === streams[0]?.index) reached = Math.max(packet.time, reached);
  });
  const onLog = (): void => {
    const last = errorPlaces.at(-1);
    if (last && reached - last.to < 1) last.to = reached;
    else errorPlaces.push({ from: reached, to: reached });
  };
  return { streamStats, errorPlaces, onOutput, onLog };
}

function streamCounter({ type, codec }: Stream, stats: PacketStats): (packet: PacketInfo) => void {
  const findGap = soundGapFinder(stats);
  return (packet) => {
    if (packet.size <= (codec === "mov_text" ? EMPTY_CUE_BYTES : 0)) return;
    if (type === "video" && !packet.hidden) countFrame(stats, packet);
    if (type === "audio" && !packet.hidden) findGap(packet);
    count(stats, packet);
  };
}

/** The longest time without a packet, in a film that lasts until `filmEnd`. */
export const longestPause = ({ start, end, gaps }: PacketStats, filmEnd: number): number =>
  gaps.reduce((longest, gap) => Math.max(longest, lengthOf(gap)), Math.max(start, filmEnd - end));

/** The time at which the last of the streams ends. */
export const endOf = (streamStats: StreamStats): number =>
  Math.max(0, ...[...streamStats.values()].map(({ end }) => end));

export async function countPackets(
  ffmpeg: Ffmpeg,
  input: readonly string[],
  streams: readonly Stream[],
  signal?: AbortSignal,
  onPacket?: (packet: PacketInfo) => void,
): Promise<RunResult & Pick<PacketCounter, "streamStats" | "errorPlaces">> {
  const { onOutput, onLog, ...counted } = packetCounter(streams, onPacket);
  const args = [...QUIET, ...input, ...packetListArgs(streams)];
  return { ...(await execute(ffmpeg, "ffmpeg", args, { onOutput, onLog, signal })), ...counted };
}
