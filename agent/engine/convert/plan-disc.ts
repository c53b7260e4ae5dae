import { stat } from "node:fs/promises";
import { discMedia } from "../../../shared/plan/planner/disc.ts";
import { plan } from "../../../shared/plan/planner/planner.ts";
import { discAt } from "../../base/files/discs.ts";
import type { Planned, Run } from "./plan-file.ts";

/** The plan that leaves a disc alone, if the path is one or belongs to one. */
export async function planIfDisc(run: Run, path: string): Promise<Planned | undefined> {
  const disc = await discAt(path);
  if (!disc) return undefined;
  const stats = await stat(path);
  const request = { disc: disc.kind };
  const planned = plan(discMedia(stats.size), run.target, run.settings, request);
  run.onPlan?.(planned);
  return { plan: planned, request, source: { path, stats } };
}
