import { omit } from "es-toolkit";
import { policyShape } from "../../../../shared/plan/settings/policy.ts";
import { canonicalValues } from "../../../../shared/plan/settings/resolve.ts";
import type { Settings } from "../../../../shared/plan/settings/schema.ts";
import { arrSchema } from "../../../../shared/plan/settings/services.ts";
import type { LibraryArrKind } from "../../../../shared/stack/arr/records.ts";
import { arrInstances } from "../../../base/config/instances.ts";
import { readSources, type Sources } from "../../../base/config/load.ts";
import { isLibraryArr, type LibraryArr } from "../../../integrations/arr/arr-api.ts";

/** playfit's own settings for how work is done. What a file must become is for the other tool's settings alone to say. */
export async function sourcesWithoutPolicy(): Promise<Sources> {
  const policy = ["device", ...Object.keys(policyShape)];
  const sources = (await readSources({})).map((layer) => ({ ...layer, values: omit(canonicalValues(layer), policy) }));
  // Those tools change an import whether or not it is still being seeded.
  return [...sources, { origin: "default", folder: ".", values: { rewriteLinked: true }, place: String }];
}

export type ArrAccess = { url: string; apiKey: string };

/** The Arrs of one kind that playfit's own config and variables name. */
export function configuredArrs(settings: Settings, kind: LibraryArrKind): ArrAccess[] {
  return arrInstances(settings)
    .filter(isLibraryArr)
    .filter((instance) => instance.kind === kind);
}

/** The outbox knows it by a name that is the same on every run and is no agent's. A script sees the Arr's own paths. */
export function scriptInstance(tool: string, kind: LibraryArrKind, { url, apiKey }: ArrAccess): LibraryArr {
  const { host, pathname } = new URL(url);
  return { ...arrSchema.parse({}), kind, url, apiKey, name: `${tool} at ${host}${pathname.replace(/\/$/, "")}` };
}
