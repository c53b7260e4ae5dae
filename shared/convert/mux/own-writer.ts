import { estimatedSize } from "../../plan/planner/attempt.ts";
import {
  isNearZero,
  keepsSegment,
  NOTHING_UNTOUCHED,
  suitsWriter,
  type Untouched,
} from "../../plan/planner/own-writer.ts";
import type { MuxPlan } from "./plan.ts";
import type { MuxTrack } from "./tracks.ts";

/** Whether playfit's own writer can copy it straight from the main input. Any other passes through ffmpeg first. */
export const isCopiedWhole = ({ main }: MuxPlan, { input, action, delay, aspect }: MuxTrack): boolean =>
  input === main && action === "copy" && delay === 0 && aspect === undefined;

/** What the result has as the main input has it. With `copies`, playfit's own writer makes it. */
export function untouchedIn(plan: MuxPlan): Untouched {
  const { inputs, main, tracks, settings, result, split, attachments } = plan;
  const media = inputs[main]?.media;
  if (!media || split || !keepsSegment(media.container, result.container)) return NOTHING_UNTOUCHED;

  const pictures = tracks.filter(({ output }) => output?.type === "video");
  const staysInTime = isNearZero(media.start) && pictures.every(({ delay }) => delay === 0);
  const chapters = staysInTime && !settings.chapters && (media.chapters > 0 || plan.chapters.length === 0);
  const copies =
    staysInTime &&
    suitsWriter(media, result.container, pictures) &&
    pictures.length > 0 &&
    pictures.every((picture) => isCopiedWhole(plan, picture)) &&
    (chapters || plan.chapters.length === 0) &&
    attachments.every(({ from }) => typeof from !== "string" && from.input === main) &&
    !plan.previousUid &&
    !plan.nextUid;
  return { segment: true, chapters, copies };
}

/** The size of the work file that holds the other tracks for the writer. */
export function newTrackBytes(plan: MuxPlan): number {
  const sounds = plan.tracks.filter((track) => track.output?.type === "audio" && !isCopiedWhole(plan, track));
  return untouchedIn(plan).copies && sounds.length > 0 ? estimatedSize(plan.result, sounds) : 0;
}
