import { CAPTION_UNITS, type Carried, carriedIn } from "../../media/captions/carriage.ts";
import { buffered } from "../../media/containers/buffered-source.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { dumpArgs } from "../ffmpeg/convert-args.ts";
import { execute, QUIET, type RunResult } from "../ffmpeg/runner.ts";
import { type PacketInfo, packetListArgs, packetReader } from "../verify/packet-stats.ts";
import type { SourceTask } from "./task.ts";

export type CarriedAt = Carried & { time: number };

/** Takes the captions out of a picture's packets without decoding it. `opening` has the input and any other outputs. */
export async function readCarried(
  { ffmpeg, files, workPath, signal }: SourceTask,
  opening: readonly string[],
  video: Stream,
): Promise<{ outcome: RunResult; carried: CarriedAt[] }> {
  const path = workPath(`captions-${video.index}.dump`);
  const filter = ["-bsf", `filter_units=pass_types=${CAPTION_UNITS[video.codec]}`];
  const args = [
    [...QUIET, "-y", ...opening],
    [...filter, ...packetListArgs([video])],
    [...filter, ...dumpArgs(`0:${video.index}`, path)],
  ].flat();
  const packets: PacketInfo[] = [];
  const onOutput = packetReader([video], (packet) => packets.push(packet));
  const outcome = await execute(ffmpeg, "ffmpeg", args, { onOutput, signal });
  const carried: CarriedAt[] = [];
  if (outcome.ok && packets.length > 0) {
    await files.read(path, async (dumped) => {
      const source = buffered(dumped);
      let offset = 0;
      for (const { time, size } of packets) {
        const found = carriedIn(await source.read(offset, size), video.codec);
        if (found) carried.push({ ...found, time });
        offset += size;
      }
    });
  }
  await files.remove(path);
  return { outcome, carried };
}
