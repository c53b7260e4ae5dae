import { isEqual } from "es-toolkit";
import type { FileEdit } from "../../base/bytes/file-edit.ts";
import { editFaults } from "../../media/containers/edit/edit-faults.ts";
import { FILE_TEXTS } from "../../media/containers/header-changes.ts";
import { mediaFromProbe } from "../../media/info/from-probe.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { embedded, type Layout, type Warning } from "../../plan/planner/plan.ts";
import type { RunSettings } from "../../plan/settings/schema.ts";
import { assertSucceeded, mainComplaint } from "../ffmpeg/failures.ts";
import { BUFFERED, execute, inputArgs } from "../ffmpeg/runner.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import { headerChangesOf } from "../pipeline/header-changes.ts";
import type { SourceTask } from "../pipeline/task.ts";
import { allEnded, check, probeResult } from "./checks.ts";
import { damageWarnings } from "./damage.ts";
import { differs, labelProblems } from "./labels.ts";
import { tagWarnings } from "./marks.ts";
import { countedStreams, countPackets } from "./packet-stats.ts";
import { samplePoints } from "./sample.ts";
import { assertWholeSource } from "./source-length.ts";
import { headerProblems, pairStreams } from "./streams.ts";

/** A header-only plan. `problemsOf` has more to say of the film as it will be. */
export type EditTask = SourceTask & {
  settings: Pick<RunSettings, "verify">;
  problemsOf?(result: MediaInfo): string[];
};

const PACKETS_A_POINT = 48;

/** Holds an edit against the plan and the source. At `edited`, the task's tools see the film as it will be. */
export async function verifyEdit(task: EditTask, edit: FileEdit, edited: string): Promise<Warning[]> {
  const { files, input, plan, settings } = task;
  if (edit.patches.length === 0) return checkHeader(task, edited).then(() => []);
  check(await files.read(input, (source) => editFaults(source, edit, headerChangesOf(plan))));
  await allEnded([checkHeader(task, edited), checkSeeking(task, edited)]);
  return settings.verify === "full" ? checkEveryPacket(task, edited) : [];
}

/** An edit leaves the clock, the chapters and an MP4's index where they are. */
function layoutAfter({ plan: { source, result, streams } }: EditTask): Layout {
  const { title, comment, keywords } = result;
  return { streams, result: { ...source, title, comment, keywords } };
}

async function checkHeader(task: EditTask, edited: string): Promise<void> {
  const layout = layoutAfter(task);
  const found = mediaFromProbe(await probeResult(task, edited));
  check(headerProblems(layout, found));
  const pairs = pairStreams(layout, found);
  check([
    ...FILE_TEXTS.map((key) => differs(`its ${key}`, found[key], layout.result[key])),
    ...labelProblems(pairs),
    found.duration !== layout.result.duration && "its length has changed",
    tagWarnings(layout.result, found, pairs).length > 0 && "some of its tags have changed",
  ]);
  check(task.problemsOf?.(found) ?? []);
}

/** A seek must find the same packets as before, and their decoders must get the same setup. */
async function checkSeeking({ ffmpeg, signal, input, plan }: EditTask, edited: string): Promise<void> {
  const points = samplePoints(plan.source.duration ?? 0);
  const intervals = points.map((point) => `${point > 0 ? point.toFixed(3) : ""}%+#${PACKETS_A_POINT}`);
  const options = [
    ["-v", "error", "-of", "csv", "-nofind_stream_info", "-read_intervals", intervals.join()],
    ["-show_data_hash", "crc32", "-show_entries", "packet=stream_index,pts,dts,flags,data_hash:stream=extradata_hash"],
  ].flat();
  const look = (path: string) => execute(ffmpeg, "ffprobe", [...options, ...inputArgs(path)], { signal });
  const [before, after] = await allEnded([look(input), look(edited)]);
  check([
    !after.ok && `it cannot be read: ${mainComplaint(after)}`,
    after.output !== before.output && "a seek finds other packets than in the source",
    after.log.length > before.log.length && `it reads with errors: ${mainComplaint(after)}`,
  ]);
}

/** Reads the whole film, and so also finds the damage that it had before. */
async function checkEveryPacket(task: EditTask, edited: string): Promise<Warning[]> {
  const { ffmpeg, signal, input, plan } = task;
  const count = (path: string) =>
    countPackets(ffmpeg, [...sourceArgs(plan.source, path), ...BUFFERED], countedStreams(plan), signal);
  const [before, after] = await allEnded([count(input), count(edited)]);
  assertSucceeded(before);
  await assertWholeSource(task, before.streamStats, before.log);
  check([!(after.ok && isEqual(after.streamStats, before.streamStats)) && "its packets are not those of the source"]);
  const seen = embedded(plan.streams).flatMap((stream) => {
    const stats = before.streamStats.get(stream.source.index);
    return stats ? { ...stream, before: stats } : [];
  });
  return damageWarnings(seen, { log: before.log, places: before.errorPlaces });
}
