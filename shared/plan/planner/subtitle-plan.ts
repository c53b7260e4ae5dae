import type { Container } from "../../media/containers/containers.ts";
import type { SubtitleStream } from "../../media/info/media-info.ts";
import { perTarget } from "../devices/per-target.ts";
import { subtitleReasons } from "../devices/playback.ts";
import type { Reason } from "../devices/reason.ts";
import type { Attempt, StreamPlan } from "./plan.ts";

export type SubtitlePlan = StreamPlan & { source: SubtitleStream; output?: SubtitleStream };

/** Marks a sidecar until all are known and can be named apart. */
export const UNNAMED = "";

export const HAS_TEXT: Reason = { code: "not-needed", message: "Text that every device shows takes its place" };

const reasonsAgainst = perTarget((target, codec: string, container: Container) =>
  target.flatMap((device) => subtitleReasons(device, codec, container)),
);

export const unshownReasons = ({ target, container }: Attempt, codec: string): Reason[] =>
  reasonsAgainst(target, codec, container);
