import { sumBy } from "es-toolkit";
import { type CaptionTrack, decodeCaptions, sharedWords } from "../../media/captions/decode.ts";
import { hasReadableCaptions } from "../../plan/planner/captions.ts";
import { inputArgs } from "../ffmpeg/runner.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import type { SavedCaptions } from "../pipeline/captions.ts";
import { readCarried } from "../pipeline/read-captions.ts";
import type { ConvertTask } from "../pipeline/task.ts";
import { check } from "./checks.ts";
import { isExactCopy } from "./lengths.ts";
import type { StreamPair } from "./streams.ts";

/** A remux that loses captions loses all of them, so the opening tells. */
const OPENING = ["-t", "300"];
/** The frames that do not decode, at a recording's start or where it is damaged, take their captions along. */
const LEAST_SHARE = 0.9;

/** Throws unless each picture has the closed captions that it should keep, and none that it should not. */
export async function checkCaptions(
  task: ConvertTask,
  { output, captions }: { output: string; captions?: Pick<SavedCaptions, "inPicture" | "removed"> },
  pairs: readonly StreamPair[],
): Promise<void> {
  const { plan, input } = task;
  for (const stream of pairs) {
    const { source, actual } = stream;
    if (source.type !== "video" || actual.type !== "video") continue;
    const name = `the closed captions of stream ${source.index}`;
    const kept = captions?.inPicture.get(source.index) ?? [];
    if (captions?.removed.has(source.index)) check([actual.closedCaptions && `${name} are left in it garbled`]);
    else if (kept.length > 0) {
      const { tracks } = decodeCaptions((await readCarried(task, inputArgs(output), actual)).carried);
      const isThere = (track: CaptionTrack): boolean => tracks.some((each) => sharedWords(track, each) >= LEAST_SHARE);
      check([!kept.every(isThere) && `${name} did not come through`], "wrong-captions");
    } else if (stream.action === "copy" && source.closedCaptions && !isExactCopy(plan, stream)) {
      if (!hasReadableCaptions(plan.source, source)) continue;
      const before = await readCarried(task, [...OPENING, ...sourceArgs(plan.source, input)], source);
      const after = await readCarried(task, [...OPENING, ...inputArgs(output)], actual);
      const [had = 0, has = 0] = [before, after].map(({ carried }) => sumBy(carried, (each) => each.pairs.length));
      check([has < had * LEAST_SHARE && `${name} are missing`]);
    }
  }
}
