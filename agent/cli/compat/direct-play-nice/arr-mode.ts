import type { Plan } from "../../../../shared/plan/planner/plan.ts";
import { SERVICE_NAMES } from "../../../../shared/plan/settings/services.ts";
import type { ImportFacts, LibraryArrKind } from "../../../../shared/stack/arr/records.ts";
import { explain } from "../../../base/files/explain.ts";
import { presentName } from "../../../engine/convert/names.ts";
import type { LibraryArr } from "../../../integrations/arr/arr-api.ts";
import type { Converted } from "../../../jobs/run-now.ts";
import { convertNow } from "../../../jobs/run-now.ts";
import { type ArrAccess, configuredArrs, scriptInstance } from "../script/config.ts";
import { newName } from "./arr-paths.ts";
import { convertAsDpn } from "./conversion.ts";
import type { DpnSetup } from "./setup.ts";
import { ownSetting } from "./variables.ts";

/** Replaces one imported file, and keeps the Arr in step. Gives nothing where no file is written. */
export async function replaceImport(
  setup: DpnSetup,
  kind: LibraryArrKind,
  reported: string,
  facts: ImportFacts | undefined,
): Promise<Converted | undefined> {
  const { log } = setup;
  // Sonarr reports a file a second time when the whole import is complete, under the name that it had.
  const input = await presentName(reported);
  return convertAsDpn(setup, {
    input,
    output: newName(setup, kind, input),
    replaces: true,
    async write(run, request) {
      const services = { arrs: arrsToTell(setup, kind), mediaServers: [] };
      const rename = (path: string, plan: Plan): string => newName(setup, kind, path, plan);
      const options = { services, facts, log, isScript: true };
      const outcome = await convertNow(run, input, request, { type: "replace", rename, mayGrow: true }, options);
      if (outcome.undelivered.length > 0) {
        log.warn(
          `${SERVICE_NAMES[kind]} has not taken in the new file; the next conversion asks again, or rescan there.`,
        );
      }
      return outcome;
    },
  });
}

/** The tool needed no address, so the lack of one, or a bad one, only warns. */
function arrsToTell(setup: DpnSetup, kind: LibraryArrKind): LibraryArr[] {
  const prefix = kind.toUpperCase();
  let advice = `Set ${prefix}_URL and ${prefix}_API_KEY, or servarr_api_url and servarr_api_key.`;
  try {
    const found = accessTo(setup, kind);
    if (found.length > 0) return found.map((access) => scriptInstance("direct-play-nice", kind, access));
  } catch (error) {
    advice = explain(error).message;
  }
  setup.log.warn(`${SERVICE_NAMES[kind]} cannot be asked to rescan, so it finds the new file only later. ${advice}`);
  return [];
}

function accessTo({ own, run }: DpnSetup, kind: LibraryArrKind): ArrAccess[] {
  const prefix = kind.toUpperCase();
  const url = ownSetting(own, "servarrApiUrl", `${prefix}_URL`);
  const apiKey = ownSetting(own, "servarrApiKey", `${prefix}_API_KEY`);
  return url && apiKey ? [{ url, apiKey }] : configuredArrs(run.settings, kind);
}
