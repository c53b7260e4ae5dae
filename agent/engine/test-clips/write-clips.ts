import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { TestClips } from "../../../shared/api/players.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg } from "../../../shared/base/text/message.ts";
import { execute } from "../../../shared/convert/ffmpeg/runner.ts";
import { probeFile } from "../../../shared/convert/pipeline/probe.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import { clipArgs, pictureArgs } from "../../../shared/convert/test-clips/clip-args.ts";
import { pictureSubtitle, TEXT_SUBTITLE } from "../../../shared/convert/test-clips/subtitles.ts";
import { BITMAP_SUBTITLES } from "../../../shared/media/info/codecs.ts";
import { mediaFromProbe } from "../../../shared/media/info/from-probe.ts";
import { streamsOfType } from "../../../shared/media/info/media-info.ts";
import type { Device } from "../../../shared/plan/devices/device.ts";
import { type Clip, clipsFor, doubtsAbout } from "../../../shared/plan/playback/test-clips/choose.ts";
import { TEST_CLIP_FOLDER } from "../../../shared/plan/playback/test-clips/names.ts";
import { exists, flushFile, moveWithoutOverwriting } from "../../base/files/durable.ts";
import { assertFreeSpace } from "../../base/files/space.ts";
import { claimWorkspace, makeFolderLike } from "../../base/files/workspace.ts";
import { installHint } from "../ffmpeg/install-hint.ts";

/** The largest clip, and the second of picture that it is made from. */
const ROOM = 400e6;

type Subject = { device: Device; passthrough: readonly string[] };

/** Writes the device's clips into a folder of their own in `parent`. A clip that is there already stays. */
export async function writeTestClips(tools: Tools, parent: string, subject: Subject): Promise<TestClips> {
  if (tools.ffmpeg.kind !== "native") {
    throw new PlayfitError("ffmpeg-missing", msg`Test clips need a native ffmpeg; ${installHint()}`);
  }
  const clips = clipsFor(subject.device, subject.passthrough);
  const report: TestClips = { folder: join(parent, TEST_CLIP_FOLDER), clips: [], untested: [] };
  if (clips.every(({ doubts }) => !doubts)) return report;

  await makeFolderLike(report.folder);
  const workspace = await claimWorkspace(join(report.folder, "clips"));
  try {
    for (const clip of clips) {
      const { tests } = clip;
      const path = join(report.folder, clip.fileName);
      const reason = (await exists(path)) ? undefined : await writeClip(tools, clip, subject, workspace.path, path);
      if (reason) report.untested.push({ tests, reason });
      else report.clips.push({ path, tests });
    }
  } finally {
    await workspace.release();
  }
  return report;
}

/** Gives the reason if it cannot be made. */
async function writeClip(
  tools: Tools,
  clip: Clip,
  { device, passthrough }: Subject,
  work: string,
  path: string,
): Promise<string | undefined> {
  const files = {
    picture: join(work, "picture.part"),
    subtitle: join(work, "subtitle.part"),
    output: join(work, "clip.part"),
  };
  const [video] = streamsOfType(clip.media.streams, "video");
  const first = video && pictureArgs(video, files.picture);
  if (!first) return "ffmpeg cannot make this format; play a film that has it";

  await assertFreeSpace(work, ROOM);
  for (const subtitle of streamsOfType(clip.media.streams, "subtitle")) {
    await writeFile(files.subtitle, BITMAP_SUBTITLES.includes(subtitle.codec) ? pictureSubtitle() : TEXT_SUBTITLE);
  }
  for (const args of [first, clipArgs(clip, files)]) {
    const { ok, log } = await execute(tools.ffmpeg, "ffmpeg", args, { signal: tools.signal });
    if (!ok) return `This ffmpeg could not make it (${log[0]})`;
  }
  // A clip that broke some other limit would teach the wrong thing.
  const made = mediaFromProbe(await probeFile(tools, files.output));
  if (doubtsAbout(device, made, passthrough)?.join() !== clip.doubts)
    return "What this ffmpeg made would not test that limit alone";
  await flushFile(files.output);
  await moveWithoutOverwriting(files.output, path);
  return undefined;
}
