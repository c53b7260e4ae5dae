import { attachedFiles } from "../../media/containers/matroska-attachments.ts";
import { mediaFromProbe } from "../../media/info/from-probe.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { type Carried, carrySegment } from "../pipeline/carry-segment.ts";
import { finishHeader } from "../pipeline/finish-header.ts";
import { check, probeResult } from "../verify/checks.ts";
import { differs, labelProblems } from "../verify/labels.ts";
import { isTimed } from "../verify/packet-stats.ts";
import { checkSegment } from "../verify/segment.ts";
import { headerProblems, pairStreams, type StreamPair } from "../verify/streams.ts";
import { chapterTime } from "./chapters.ts";
import { lengthPatches } from "./links.ts";
import { layoutOf, type MuxFile } from "./output-args.ts";
import type { Chapter } from "./settings.ts";
import type { MuxTask } from "./task.ts";

/** Writes into a file's header what ffmpeg could not be told. */
export async function finishFile(
  { files, plan }: MuxTask,
  file: MuxFile,
  carried: Carried,
  seconds?: number,
): Promise<void> {
  await finishHeader(files, layoutOf(plan, file), file.path);
  if (plan.result.container !== "mkv") return;
  await carrySegment(files, file.path, carried);
  if (seconds !== undefined)
    await files.patch(file.path, await files.read(file.path, (source) => lengthPatches(source, seconds)));
}

/** Holds a file's header against the settings, and gives each of its tracks with the one that was written. */
export async function checkHeader(task: MuxTask, file: MuxFile, carried: Carried): Promise<StreamPair[]> {
  const layout = layoutOf(task.plan, file);
  const probed = await probeResult(task, file.path);
  const found = mediaFromProbe(probed);
  check(headerProblems(layout, found));
  const pairs = pairStreams(layout, found);
  const kinds = ({ streams }: MediaInfo): string =>
    streams
      .filter(isTimed)
      .map(({ type }) => type)
      .join(", ");
  check([
    differs("the order of its tracks", kinds(found), kinds(layout.result)),
    differs("its title", found.title, layout.result.title),
    ...labelProblems(pairs),
    ...chapterProblems(found.chapterList ?? [], file.chapters),
    ...(found.container === "mkv" ? await attachmentProblems(task, file) : []),
  ]);
  if (found.container === "mkv") await checkSegment(task.files, file.path, carried);
  return file.tracks.flatMap((track) => pairs.find(({ output }) => output === track.output) ?? []);
}

function chapterProblems(found: readonly Chapter[], wanted: readonly Chapter[]): (string | false)[] {
  const line = ({ start, title }: Chapter): string => `${chapterTime(start)} ${title.trim()}`;
  return Array.from({ length: Math.max(found.length, wanted.length) }, (_, at) => {
    const is = found[at];
    const was = wanted[at];
    const near = is && was && Math.abs(is.start - was.start) < 0.05 ? { ...is, start: was.start } : is;
    return differs(`chapter ${at + 1}`, near && line(near), was && line(was));
  });
}

const ATTACHMENT_FIELDS = ["name", "mimeType", "description", "size"] as const;

async function attachmentProblems({ files }: MuxTask, file: MuxFile): Promise<(string | false)[]> {
  const attached = await files.read(file.path, attachedFiles);
  return file.attachments.map((given) => {
    const isThere = attached.some((each) => ATTACHMENT_FIELDS.every((field) => each[field] === given[field]));
    return !isThere && `the attachment "${given.name}" is not as it was given`;
  });
}
