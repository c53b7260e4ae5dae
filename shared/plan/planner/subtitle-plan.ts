import type { SubtitleStream } from "../../media/info/media-info.ts";
import { subtitleReasons } from "../devices/playback.ts";
import type { Reason } from "../devices/reason.ts";
import type { Attempt, StreamPlan } from "./plan.ts";

export type SubtitlePlan = StreamPlan & { source: SubtitleStream; output?: SubtitleStream };

/** Marks a sidecar until all are known and can be named apart. */
export const UNNAMED = "";

export function unshownReasons({ target, container }: Attempt, codec: string): Reason[] {
  return target.flatMap((device) => subtitleReasons(device, codec, container));
}
