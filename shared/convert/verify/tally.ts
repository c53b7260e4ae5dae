import { foldChecksum } from "../../base/text/checksum.ts";
import type { Stream } from "../../media/info/media-info.ts";
import type { Cue } from "../../media/subtitles/cue.ts";
import type { Plan } from "../../plan/planner/plan.ts";
import { execute, type Ffmpeg, inputArgs, QUIET, type RunResult } from "../ffmpeg/runner.ts";

/** What a stream really holds, counted packet by packet. Times are in seconds. */
export type Tally = {
  packets: number;
  bytes: number;
  /** Of every packet's content, in order. */
  checksum: number;
  /** Packets that an edit list does not hide. */
  shown: number;
  start: number;
  end: number;
  /** Distinct times at which a subtitle appears, and the last of them. */
  cues: number;
  lastCue: number;
  longestGap: number;
};

export type PacketInfo = {
  stream: number;
  time: number;
  duration: number;
  size: number;
  checksum: number;
  hidden: boolean;
  key: boolean;
};

const NO_TIME = -(2 ** 62);
const KEY_FLAG = 1;
const DISCARD_FLAG = 4;
/** MP4 fills the pauses between cues with packets of this size. */
export const EMPTY_CUE_BYTES = 2;

export const isTimed = ({ type }: Stream): boolean => type === "video" || type === "audio" || type === "subtitle";

/** The source streams that the result or a sidecar is made from. */
export function talliedStreams(plan: Plan): Stream[] {
  const used = plan.streams.filter(({ action }) => action !== "drop").map(({ source }) => source);
  return [...new Set(used)].filter(isTimed);
}

/** Ends the arguments of an output that is a tally. */
export const AS_TALLY = ["-c", "copy", "-max_muxing_queue_size", "9999", "-f", "framecrc", "pipe:1"];

/** An output that prints a line for each packet of these streams. */
export function tallyArgs(streams: readonly Stream[], inputOf: (stream: Stream) => number = () => 0): string[] {
  return [...streams.flatMap((stream) => ["-map", `${inputOf(stream)}:${stream.index}`]), ...AS_TALLY];
}

/** Reads the lines that `tallyArgs` prints. A packet's `stream` is its index in the file. */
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
    const [at, dts, pts, duration, size, checksum, flags] = line.split(",", 7);
    const stream = streams[Number(at)];
    const timeBase = timeBases[Number(at)];
    if (!stream || timeBase === undefined || checksum === undefined) return;
    const flagged = flags?.startsWith(" F=") ? Number(flags.slice(3)) : KEY_FLAG;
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

export type Tallies = ReadonlyMap<number, Tally>;

const emptyTally = (): Tally => ({
  packets: 0,
  bytes: 0,
  checksum: 0,
  shown: 0,
  start: Infinity,
  end: -Infinity,
  cues: 0,
  lastCue: -Infinity,
  longestGap: 0,
});

function count(tally: Tally, { time, duration, size, checksum, hidden }: Omit<PacketInfo, "stream" | "key">): void {
  tally.packets++;
  tally.bytes += size;
  tally.checksum = foldChecksum(tally.checksum, checksum);
  if (hidden) return;
  tally.shown++;
  if (tally.shown > 1) tally.longestGap = Math.max(tally.longestGap, time - tally.end);
  tally.start = Math.min(tally.start, time);
  tally.end = Math.max(tally.end, time + duration);
  if (time > tally.lastCue + 0.011) tally.cues++;
  tally.lastCue = Math.max(tally.lastCue, time);
}

export function tallyOfCues(cues: readonly Cue[]): Tally {
  const tally = emptyTally();
  for (const { start, end, text } of cues) {
    count(tally, { time: start, duration: end - start, size: text.length, checksum: 0, hidden: false });
  }
  return tally;
}

export function startTally(
  streams: readonly Stream[],
  onPacket?: (packet: PacketInfo) => void,
): { tallies: Tallies; onOutput(line: string): void } {
  const tallies = new Map(streams.map(({ index }) => [index, emptyTally()]));
  const padded = new Set(streams.filter(({ codec }) => codec === "mov_text").map(({ index }) => index));
  const onOutput = packetReader(streams, (packet) => {
    onPacket?.(packet);
    const tally = tallies.get(packet.stream);
    if (tally && packet.size > (padded.has(packet.stream) ? EMPTY_CUE_BYTES : 0)) count(tally, packet);
  });
  return { tallies, onOutput };
}

/** The time at which the last of the streams ends. */
export const endOf = (tallies: Tallies): number => Math.max(0, ...[...tallies.values()].map(({ end }) => end));

export async function tallyFile(
  ffmpeg: Ffmpeg,
  input: readonly string[] | string,
  streams: readonly Stream[],
  signal?: AbortSignal,
  onPacket?: (packet: PacketInfo) => void,
): Promise<RunResult & { tallies: Tallies }> {
  const { tallies, onOutput } = startTally(streams, onPacket);
  const args = [...QUIET, ...(typeof input === "string" ? inputArgs(input) : input), ...tallyArgs(streams)];
  return { ...(await execute(ffmpeg, "ffmpeg", args, { onOutput, signal })), tallies };
}
