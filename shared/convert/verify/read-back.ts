import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { foldChecksum } from "../../base/text/checksum.ts";
import { isMatroska } from "../../media/containers/containers.ts";
import { numberOf, partWith } from "../../media/containers/ebml-writer.ts";
import { ID } from "../../media/containers/matroska.ts";
import { canUnpack, encodingsOf, SCOPE, unpack } from "../../media/containers/matroska-encodings.ts";
import { openInput } from "../../media/containers/remux/input.ts";
import { readClusters } from "../../media/containers/remux/read-clusters.ts";
import { Tally } from "../../media/containers/remux/statistics.ts";
import { UnusualFile } from "../../media/containers/unusual.ts";
import type { ConvertTask, NativeZlib, SourceTask } from "../pipeline/task.ts";
import { TIME_SLACK } from "./lengths.ts";
import type { PacketStats, StreamStats } from "./packet-stats.ts";
import type { StreamPair } from "./streams.ts";

/** A track as playfit reads it. Times are in seconds, and `times` is empty for all but a picture. */
type ReadTrack = Pick<PacketStats, "packets" | "bytes" | "checksum" | "start" | "end"> & { times: number[] };

/** Two containers may each round a time to a millisecond. */
const ROUNDING = 0.002;

/**
 * The quick way to pass a Matroska result that only copies: playfit reads every packet back, and sums it as ffmpeg summed
 * the source's. Gives the result's streams if they are the source's. Otherwise ffmpeg must read it, and only that can fail it.
 */
export async function readBackCopies(
  { files, plan, settings, signal }: SourceTask & Partial<Pick<ConvertTask, "settings">>,
  { output, source }: { output: string; source: StreamStats },
  pairs: readonly StreamPair[],
): Promise<StreamStats | undefined> {
  const isMatroskaCopy =
    [plan.source, plan.result].every(({ container }) => isMatroska(container)) &&
    pairs.every(({ action }) => action === "copy");
  const zlib = isMatroskaCopy && settings?.verify === "quick" && (await files.nativeZlib?.());
  if (!zlib) return undefined;
  const tracks = await files
    .read(output, (result) => readTracks(result, zlib, signal))
    .catch((error: unknown) => {
      if (error instanceof UnusualFile) return [];
      throw error;
    });
  const same = new Map<number, PacketStats>();
  let shift: number | undefined;
  for (const pair of pairs) {
    const [before, after] = [source.get(pair.source.index), tracks[pair.actual.index]];
    if (!before || !after) return undefined;
    shift ??= after.start - before.start;
    if (!isSame(before, after, shift)) return undefined;
    same.set(pair.actual.index, before);
  }
  return same;
}

function isSame(before: PacketStats, after: ReadTrack, shift: number): boolean {
  const isNear = (was: number, is: number | undefined, slack: number): boolean =>
    is !== undefined && Math.abs(is - shift - was) <= slack;
  if (after.packets !== before.packets || after.bytes !== before.bytes || after.checksum !== before.checksum)
    return false;
  return (
    before.packets === 0 ||
    (isNear(before.start, after.start, TIME_SLACK) &&
      isNear(before.end, after.end, TIME_SLACK) &&
      before.frames.times.every((time, at) => isNear(time, after.times[at], ROUNDING)))
  );
}

/** By stream index. */
async function readTracks(source: ByteSource, zlib: NativeZlib, signal?: AbortSignal): Promise<ReadTrack[]> {
  const input = await openInput(source);
  const tick = input.nanosecondsPerTick;
  const readings = input.tracks.map((track) => {
    const encodings = encodingsOf(track.entry);
    if (!canUnpack(encodings)) throw new UnusualFile("A track is encrypted, or packed in a rare way");
    return { track, encodings, tally: new Tally(track), packets: 0, bytes: 0, checksum: 0, times: [] as number[] };
  });
  const byNumber = new Map(readings.map((reading) => [reading.track.number, reading]));
  for await (const { items } of readClusters(input)) {
    signal?.throwIfAborted();
    for (const item of items) {
      const reading = item.kind === "block" && byNumber.get(item.block.track);
      if (!reading) continue;
      const { piece, bounds, time, duration } = item.block;
      reading.tally.add(item.block, time * tick, duration && duration * tick);
      if (reading.track.type === "video") reading.times.push((time * tick) / 1e9);
      for (let at = 1; at < bounds.length; at++) {
        const stored = piece.bytes.subarray(bounds[at - 1], bounds[at]);
        const { encodings } = reading;
        const frame = encodings.length > 0 ? await unpack(stored, encodings, SCOPE.blocks, zlib.inflate) : stored;
        if (!frame) throw new UnusualFile("A frame cannot be unpacked");
        if (frame.length === 0) continue;
        reading.packets++;
        reading.bytes += frame.length;
        // ffmpeg starts this sum at 0, not at 1.
        reading.checksum = foldChecksum(reading.checksum, zlib.adler32(frame, 0));
      }
    }
  }
  return readings.map(({ track, tally, packets, bytes, checksum, times }) => {
    const delay = numberOf(partWith(track.fields, ID.codecDelay)) ?? 0;
    return { packets, bytes, checksum, times, start: (tally.start - delay) / 1e9, end: (tally.end - delay) / 1e9 };
  });
}
