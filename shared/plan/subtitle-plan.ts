import { deviceReason, type Reason } from "../devices/reason.ts";
import { showsSubtitle } from "../devices/support.ts";
import { codecName } from "../media/codecs.ts";
import type { SubtitleStream } from "../media/media-info.ts";
import type { Attempt, StreamPlan } from "./plan.ts";

export type SubtitlePlan = StreamPlan & { source: SubtitleStream; output?: SubtitleStream };

/** Marks a sidecar until all are known and can be named apart. */
export const UNNAMED = "";

export function unshownReasons({ target, container }: Attempt, codec: string): Reason[] {
  return target
    .filter((device) => !showsSubtitle(device, codec, container))
    .map((device) => deviceReason(device, "subtitle-codec", `cannot show embedded ${codecName(codec)} subtitles`));
}
