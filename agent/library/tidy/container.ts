import { PlayfitError } from "../../../shared/base/errors.ts";
import { extensionOf } from "../../../shared/base/paths/names.ts";
import { joinMessages, msg } from "../../../shared/base/text/message.ts";
import type { ChoreLine, RepackContainer } from "../../../shared/convert/tidy/report.ts";
import { containerName, containerOfExtension } from "../../../shared/media/containers/containers.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { otherWarnings } from "../../../shared/plan/planner/loss.ts";
import { kindsLost } from "../../../shared/plan/planner/loss-gist.ts";
import type { Plan, PlanRequest, Warning } from "../../../shared/plan/planner/plan.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { withoutPolicy } from "../../../shared/plan/settings/tracks-only.ts";
import type { Config } from "../../base/config/load.ts";
import { inPlaceDestination } from "../../engine/convert/names.ts";

/** A change of container and nothing else, whatever devices and rules are configured. */
export function repackConfig(settings: Settings, container: RepackContainer): Config & { request: PlanRequest } {
  return { settings: withoutPolicy(settings), target: [], request: { container, copyOnly: true } };
}

/** Picks files by their extension. `from` is a comma list; without it, every other container counts. */
export function repackFilter(to: RepackContainer, from = ""): (path: string) => boolean {
  const extensions: string[] = from.toLowerCase().match(/[^\s,.*]+/g) ?? [];
  for (const extension of extensions) {
    const container = containerOfExtension(extension);
    if (!container)
      throw new PlayfitError("usage", `"${extension}" is no video's extension; give one such as mp4, mkv or avi.`);
    if (container === to)
      throw new PlayfitError("usage", `A .${extension} file is ${containerName(to)} already; name another extension.`);
  }
  return (path) =>
    extensions.length > 0 ? extensions.includes(extensionOf(path)) : containerOfExtension(extensionOf(path)) !== to;
}

export function repackLine(
  file: string,
  plan: Plan,
  status: "planned" | "done",
  more: readonly Warning[] = [],
): ChoreLine {
  const why = whyLeftAlone(plan);
  if (why) return { file, status: "skipped", ...msg`${why}.` };
  if (plan.action === "none") {
    return {
      file,
      status: "skipped",
      message: `It is ${containerName(plan.source.container)} under another extension; rename it.`,
    };
  }
  const notes = [...plan.losses, ...otherWarnings(plan), ...more].map((note) => msg`${note}.`);
  const losses = plan.losses.length > 0 ? kindsLost(plan) : undefined;
  return { file, status, output: inPlaceDestination(file, plan), losses, ...(notes.length > 0 && joinMessages(notes)) };
}
