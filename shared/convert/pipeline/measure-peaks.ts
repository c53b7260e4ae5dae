import type { MediaInfo, Peaks } from "../../media/info/media-info.ts";
import { peakMeter } from "../../media/info/peaks.ts";
import { BUFFERED, execute, QUIET } from "../ffmpeg/runner.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import { isTimed, packetListArgs, packetReader } from "../verify/packet-stats.ts";
import type { Tools } from "./task.ts";

/** Reads the whole file, and decodes nothing. What cannot be read counts at its average; the conversion will tell of the damage. */
export async function measurePeaks(
  { ffmpeg, signal }: Pick<Tools, "ffmpeg" | "signal">,
  path: string,
  media: MediaInfo,
): Promise<Peaks> {
  const meter = peakMeter(media);
  const streams = media.streams.filter(
    (stream) => isTimed(stream) && stream.codec !== "unknown" && (stream.type !== "audio" || stream.channels > 0),
  );
  const args = [...QUIET, ...sourceArgs(media, path), ...BUFFERED, ...packetListArgs(streams)];
  await execute(ffmpeg, "ffmpeg", args, { onOutput: packetReader(streams, meter.add), signal });
  return meter.peaks();
}
