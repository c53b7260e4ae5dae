import { PlayfitError } from "../../../shared/base/errors.ts";
import { snakeCase } from "../../../shared/base/text/case.ts";
import { isProfileFile } from "../../../shared/plan/devices/target.ts";
import { policyShape } from "../../../shared/plan/settings/policy.ts";
import { canonicalValues, resolveSettings } from "../../../shared/plan/settings/resolve.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { type Config, loadTarget } from "../../base/config/load.ts";

const SENDERS_OWN = [
  "device",
  "customDevices",
  "ocrDefaultLanguage",
  ...Object.keys(policyShape),
] as (keyof Settings)[];

/** The sender says what the file must become, and the agent's settings how the work is done. */
export async function uploadConfig(agents: Settings, values: Record<string, unknown>): Promise<Config> {
  const layer = { values, place: (path: string[]): string => ["settings", ...path.map(snakeCase)].join(".") };
  const other = (Object.keys(canonicalValues(layer)) as (keyof Settings)[]).find((key) => !SENDERS_OWN.includes(key));
  const given = resolveSettings([layer]);
  const refused = other ?? (given.device?.some(isProfileFile) ? "device" : undefined);
  if (refused)
    throw new PlayfitError(
      "forbidden",
      `${layer.place([refused])}: Only the agent's config can set that; leave it out.`,
    );
  const settings = {
    ...agents,
    ...Object.fromEntries(SENDERS_OWN.map((key) => [key, given[key]])),
    validateOutput: true,
    workDir: undefined,
  };
  return { settings, target: await loadTarget(settings, ".") };
}
