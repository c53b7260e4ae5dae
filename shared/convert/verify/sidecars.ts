import { formatCount } from "../../base/text/units.ts";
import { isMatroska, isMp4Family } from "../../media/containers/containers.ts";
import { isLossless } from "../../media/info/codecs.ts";
import { mediaFromProbe } from "../../media/info/from-probe.ts";
import { streamsOfType } from "../../media/info/media-info.ts";
import type { SidecarFile, Written } from "../../plan/planner/plan.ts";
import { execute, inputArgs, QUIET } from "../ffmpeg/runner.ts";
import { sidecarMuxer } from "../ffmpeg/sidecar-args.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import type { SourceTask } from "../pipeline/task.ts";
import { allEnded, check, probeResult } from "./checks.ts";
import { type Counted, lengthProblem } from "./lengths.ts";
import { countPackets, isTimed, type StreamStats } from "./packet-stats.ts";

type Source = { stats: StreamStats; damaged: boolean };

/** Holds a file that ffmpeg wrote beside the film against the streams that it was made from. */
export async function checkSidecar(task: SourceTask, file: SidecarFile, path: string, source: Source): Promise<void> {
  const { ffmpeg, plan, signal } = task;
  const timed = file.streams.filter(({ output }) => isTimed(output));
  const tracks = timed.map(({ output }, index) => ({ ...output, index }));
  const opening = ["-copyts", ...inputArgs(path, sidecarMuxer(file))];
  const { streamStats } = await countPackets(ffmpeg, opening, tracks, signal);
  for (const [at, stream] of timed.entries()) {
    const [before, after] = [source.stats.get(stream.source.index), streamStats.get(at)];
    if (!before || !after) continue;
    // ffmpeg 9 writes ASS events that have no length, but passes over them when it reads the file.
    const mayBeSkipped = sidecarMuxer(file) === "ass" && after.packets < before.packets;
    if (mayBeSkipped && (await eventsIn(task, path)) === before.packets) continue;
    const counted = { ...stream, before, after };
    check([lengthProblem(counted, { plan, shift: 0, damaged: source.damaged })]);
    if (stream.source.type === "audio" && !(await isSameSound(task, path, counted)))
      check([`the copy of audio stream ${stream.source.index} beside the film is not the same as its source`]);
  }
  const fonts = file.streams.filter((stream) => !timed.includes(stream));
  if (fonts.length > 0) check([await fontsProblem(task, path, fonts)]);
}

async function eventsIn({ files }: SourceTask, path: string): Promise<number> {
  const bytes = await files.read(path, (source) => source.read(0, source.size));
  return new TextDecoder().decode(bytes).match(/^Dialogue:/gm)?.length ?? 0;
}

async function isSameSound(task: SourceTask, path: string, stream: Counted): Promise<boolean> {
  const { source, output, before, after } = stream;
  const { ffmpeg, plan, input, signal } = task;
  const { container } = plan.source;
  if (after.checksum === (isMp4Family(container) ? before.checksumFromStart : before.checksum)) return true;
  const keepsPackets = source.codec === output.codec && !/^(pcm|flac)/.test(source.codec);
  if (keepsPackets && (isMatroska(container) || isMp4Family(container))) return false;
  // The packets were cut anew, so the samples decide. FLAC has 24 bits for what a lossy decoder gives.
  const samples = source.type === "audio" && !isLossless(source) ? "pcm_s24le" : "pcm_s32le";
  const hashOf = async (opening: string[], index: number): Promise<string | undefined> => {
    const hashed = ["-map", `0:${index}`, "-c", samples, "-f", "hash", "-hash", "murmur3", "pipe:1"];
    const outcome = await execute(ffmpeg, "ffmpeg", [...QUIET, ...opening, ...hashed], { signal });
    return outcome.ok ? outcome.output : undefined;
  };
  const [was, is] = await allEnded([hashOf(sourceArgs(plan.source, input), source.index), hashOf(inputArgs(path), 0)]);
  return was !== undefined && was === is;
}

async function fontsProblem(task: SourceTask, path: string, fonts: readonly Written[]): Promise<string | undefined> {
  const written = streamsOfType(mediaFromProbe(await probeResult(task, path)).streams, "attachment");
  const wanted = streamsOfType(
    fonts.map(({ source }) => source),
    "attachment",
  );
  const missing = wanted.filter(({ size }, at) => written[at]?.size !== size);
  return missing.length > 0
    ? `the file of fonts beside the film lacks ${formatCount(missing.length, "font")}`
    : undefined;
}
