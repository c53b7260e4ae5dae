import { stat } from "node:fs/promises";
import { type SubtitleLook, withSubtitlesSeen } from "../../../shared/convert/pipeline/look-at-subtitles.ts";
import type { MediaInfo } from "../../../shared/media/info/media-info.ts";
import type { PlanRequest } from "../../../shared/plan/planner/plan.ts";
import { plan } from "../../../shared/plan/planner/planner.ts";
import { inflate } from "../../base/files/zlib.ts";
import type { Run } from "./plan-file.ts";
import { probeOnce } from "./probe-once.ts";

/** Looks at a film's subtitles for its plan, once for each job. */
export function seeSubtitles(run: Run, path: string, media: MediaInfo, request: PlanRequest): Promise<MediaInfo> {
  const once: SubtitleLook["once"] = async (key, find) =>
    probeOnce(run.probes, { path, stats: await stat(path) }, find, key);
  const { ffmpeg, files, signal, target, settings } = run;
  const look = { ffmpeg, files, signal, path, inflate, once };
  return withSubtitlesSeen(look, media, (seen) => plan(seen, target, settings, request));
}
