import { inTerminal, msg } from "../../../shared/base/text/message.ts";
import type { Plan, Warning } from "../../../shared/plan/planner/plan.ts";
import { SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import { arrLossesOf } from "../../../shared/stack/arr/file-fields.ts";
import { inPlaceDestination } from "../../engine/convert/names.ts";
import type { LibraryArr } from "../../integrations/arr/arr-api.ts";
import type { Job } from "../job.ts";

/** What the user should know of the Arr's side before the work starts. */
export function arrWarnings(job: Job, arrs: readonly LibraryArr[], plan: Plan): Warning[] {
  const { path } = job;
  const kind = job.import?.facts?.kind;
  const arr = kind ? SERVICE_NAMES[kind] : "Sonarr or Radarr";
  const warnings: Warning[] = [];
  if ((kind || arrs.length > 0) && arrLossesOf(plan).loweredTo) {
    const message = `The resolution is lowered, so ${arr} may download the title again; set its profile's cutoff no higher than the new quality`;
    warnings.push({ code: "arr-may-download-again", message });
  }
  if (kind && arrs.length === 0 && plan.action !== "refuse" && inPlaceDestination(path, plan) !== path) {
    const said = msg`The file's name changes, and at its next scan ${arr} will forget its details and delete the sidecars that it tracks; connect it${inTerminal(`: set ${kind.toUpperCase()}_BASE_URL and ${kind.toUpperCase()}_API_KEY`)}`;
    warnings.push({ code: "arr-not-connected", ...said });
  }
  return warnings;
}
