import { clamp } from "es-toolkit";
import type { Stream } from "../../media/info/media-info.ts";
import { writeSubtitles } from "../../media/subtitles/write.ts";
import { extracted, type SidecarFile, sidecarFiles, type Warning } from "../../plan/planner/plan.ts";
import { type ConvertCommand, convertArgs, type Substitute } from "../ffmpeg/convert-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import type { EncoderStep } from "../ffmpeg/hardware.ts";
import { execute, logged } from "../ffmpeg/runner.ts";
import { soundFeeders, upsetsInterleaving } from "../ffmpeg/sound-feed.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import type { SourceErrors } from "../verify/damage.ts";
import {
  countedStreams,
  countPackets,
  type PacketInfo,
  packetCounter,
  type StreamStats,
} from "../verify/packet-stats.ts";
import { excerptsToSave, type SavedExcerpts, saveExcerptsArgs } from "../verify/sound/excerpts.ts";
import { writeChapters } from "./chapter-file.ts";
import { indexRoom } from "./index-room.ts";
import { type Remux, type RunFfmpeg, remuxAlongside } from "./remux.ts";
import { findSoundGaps } from "./sound-gaps.ts";
import type { ConvertTask, Sidecar } from "./task.ts";
import { cuesInDump, dumpPath, isRewrittenText } from "./texts.ts";

/** What writing the result showed of the source, and the sidecars that it made. */
export type Converted = {
  streamStats: StreamStats;
  errors: SourceErrors;
  sidecars: Sidecar[];
  warnings: Warning[];
  excerpts?: SavedExcerpts;
};

export async function copyWhole(task: ConvertTask, output: string): Promise<Converted> {
  const { ffmpeg, files, plan, input, signal } = task;
  await files.copy(input, output);
  const outcome = await countPackets(ffmpeg, sourceArgs(plan.source, input), countedStreams(plan), signal);
  assertSucceeded(outcome);
  return {
    streamStats: outcome.streamStats,
    errors: { log: outcome.log, places: outcome.errorPlaces },
    sidecars: [],
    warnings: [],
  };
}

/** With `remux`, ffmpeg's output holds only the new tracks, and playfit's own writer makes the film. */
export async function convert(
  task: ConvertTask & Pick<ConvertCommand, "tieRoom"> & { remux?: Remux },
  step: EncoderStep,
  substitutes: ReadonlyMap<Stream, Substitute>,
  output: string,
  room = indexRoom(task.plan),
): Promise<Converted> {
  const { plan, input, settings, signal, soundFed, carefulSound, remux } = task;
  const sidecar = (file: SidecarFile): { path: string; raw: boolean } =>
    isRewrittenText(file.streams[0])
      ? { path: dumpPath(task, file.streams[0].source), raw: true }
      : { path: sidecarPath(task, file), raw: false };
  const soundGaps = await findSoundGaps(task);
  const excerpts = excerptsToSave(task);
  const saving = excerpts ? saveExcerptsArgs(excerpts) : [];
  const args = convertArgs({
    plan,
    input,
    output,
    step,
    settings,
    substitutes,
    soundFed,
    carefulSound,
    soundGaps,
    // A fed muxer would read the picture ahead of the sound, to get to the next excerpt.
    alsoWrites: soundFed ? [] : saving,
    withoutCaptions: task.withoutCaptions,
    newTracks: remux?.newTracks,
    tieRoom: task.tieRoom,
    chapters: remux ? undefined : await writeChapters(task),
    indexRoom: room,
    sidecar,
  });

  const rewritten = extracted(plan.streams).filter(isRewrittenText);
  const dumped = new Set(rewritten.map(({ source }) => source.index));
  const packets: PacketInfo[] = [];
  const { streamStats, errorPlaces, onOutput, onLog } = packetCounter(
    countedStreams(plan),
    (packet) => dumped.has(packet.stream) && packets.push(packet),
  );
  const { duration } = plan.source;
  const onProgress = (seconds: number): void =>
    task.onProgress?.({ phase: "convert", seconds, fraction: duration && clamp(seconds / duration, 0, 1) });
  const feeders = soundFed ? soundFeeders(plan, sourceArgs(plan.source, input), task.cores ?? 1, saving) : [];
  const run: RunFfmpeg = (options) => execute(task.ffmpeg, "ffmpeg", args, { onOutput, onLog, feeders, ...options });
  const outcome = await (remux ? remuxAlongside(task, remux, run) : run({ onProgress, signal }));
  if (room && logged(outcome, /moov_size is too small/)) return convert(task, step, substitutes, output, 0);
  // What only saves time must not fail a job: a track may start too late for a feeder, or have no place in Matroska.
  if (!outcome.ok && (soundFed || excerpts)) {
    if (excerpts) await task.files.remove(excerpts.path);
    return convert({ ...task, soundFed: false, withoutExcerpts: true }, step, substitutes, output, room);
  }
  assertSucceeded(outcome);
  // A feeder runs far ahead of the list of packets, so only one ffmpeg can tell where in the film its errors were.
  if (soundFed && (outcome.log.length > 0 || upsetsInterleaving(plan, streamStats)))
    return convert({ ...task, soundFed: false }, step, substitutes, output, room);
  return {
    streamStats,
    errors: { log: outcome.log, places: errorPlaces },
    excerpts,
    ...(await finishSidecars(task, streamStats, packets)),
  };
}

const sidecarPath = ({ workPath }: ConvertTask, { ending }: SidecarFile): string => workPath(`sidecar${ending}.part`);

async function finishSidecars(
  task: ConvertTask,
  streamStats: StreamStats,
  packets: readonly PacketInfo[],
): Promise<Pick<Converted, "sidecars" | "warnings">> {
  const sidecars: Sidecar[] = [];
  const warnings: Warning[] = [];
  for (const file of sidecarFiles(task.plan.streams)) {
    const [stream] = file.streams;
    const path = sidecarPath(task, file);
    const text = isRewrittenText(stream) ? await cuesInDump(task, stream, packets) : undefined;
    if (text) await task.files.write(path, new TextEncoder().encode(writeSubtitles(text.cues, "srt")));
    warnings.push(...(text?.warnings ?? []));
    if (text ? text.cues.length > 0 : file.streams.some(({ source }) => streamStats.get(source.index)?.packets)) {
      sidecars.push({ path, ending: file.ending, byFfmpeg: text ? undefined : file });
    } else {
      warnings.push({ code: "stream-dropped", stream: stream.source.index, message: whyUnwritten(file) });
    }
  }
  return { sidecars, warnings };
}

function whyUnwritten({ streams: [{ source }, ...more] }: SidecarFile): string {
  if (more.length > 0) return "No subtitle uses the fonts, so no file is written for them";
  const { type, index } = source;
  const what = type === "audio" ? `Audio stream ${index} is empty` : `Subtitle stream ${index} has no cues`;
  return `${what}, so no file is written for it`;
}
