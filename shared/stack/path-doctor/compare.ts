import { isSamePath } from "../../base/paths/path-map.ts";
import { isSameHost, MAPPINGS_PLACE, mappingFor, mappingText } from "./mappings.ts";
import type { CheckReport, PathFinding } from "./schemas.ts";
import { sees } from "./search.ts";
import type { ClientEntry, Disk, PathSetup } from "./setup.ts";

/** Mappings that can never apply, or that lead nowhere. */
export async function mappingFindings(setup: PathSetup, disk: Disk): Promise<PathFinding[]> {
  const { instance, label, mappings, clients } = setup;
  const findings: PathFinding[] = [];
  for (const mapping of mappings) {
    const subject = `The mapping "${mappingText(mapping)}" of ${label}`;
    const add = (kind: PathFinding["kind"], fault: string, step: string): number =>
      findings.push({ kind, severity: "warning", instance, steps: [step], title: `${subject} ${fault}` });
    const first = mappingFor(mappings, mapping.host, mapping.remotePath);
    if (!clients.some(({ host }) => isSameHost(host, mapping.host))) {
      const hosts = [...new Set(clients.map(({ host }) => host).filter(Boolean))].join(" or ") || "none is enabled";
      add("mapping-unused", "is never used", `Its Host must be that of a download client: ${hosts}.`);
    } else if (first && first !== mapping) {
      const step = `The earlier one for ${first.remotePath} wins. Remove that, and add it again.`;
      add("mapping-unused", "is never used", step);
    } else if (!(await sees(disk, mapping.localPath))) {
      add("mapping-broken", "leads to no folder", `Mount ${mapping.localPath}, or correct it under ${MAPPINGS_PLACE}.`);
    }
  }
  return findings;
}

const isSameClient = (one: ClientEntry, other: ClientEntry): boolean =>
  one.host !== "" && isSameHost(one.host, other.host) && one.port === other.port;

/** Instances that use one download client. A difference of mappings is no finding where `folders` proves it harmless. */
export function compareInstances(setups: readonly PathSetup[], folders: CheckReport["folders"]): PathFinding[] {
  return setups.flatMap((one, at) =>
    setups.flatMap((other, otherAt) =>
      one.clients.flatMap((client): PathFinding[] => {
        const theirs = other.clients.find((each) => isSameClient(each, client));
        if (!theirs || at === otherAt) return [];
        const isProven = folders.some(
          (each) => each.instance === one.instance && each.client === client.name && each.isSeen,
        );
        return [
          ...(at < otherAt && theirs.category === client.category ? [sharedCategory(one, other, client)] : []),
          ...(isProven ? [] : lackedMappings(one, other, client)),
        ];
      }),
    ),
  );
}

const sharedCategory = (one: PathSetup, other: PathSetup, { name, category }: ClientEntry): PathFinding => ({
  kind: "category-shared",
  severity: "warning",
  title: `${one.label} and ${other.label} both use ${category ? `the category "${category}"` : "no category"} in ${name}`,
  steps: ["Give each its own, or each will try to import the other's downloads."],
});

function lackedMappings(one: PathSetup, other: PathSetup, { host, name }: ClientEntry): PathFinding[] {
  const own = one.mappings.filter((each) => isSameHost(each.host, host));
  return other.mappings
    .filter((each) => isSameHost(each.host, host))
    .flatMap((theirs): PathFinding[] => {
      const ours = own.find(({ remotePath }) => isSamePath(remotePath, theirs.remotePath));
      if (ours ? isSamePath(ours.localPath, theirs.localPath) : own.length > 0) return [];
      const what = ours ? `maps it to ${ours.localPath}` : "has no mapping for it";
      const title = `${other.label} maps ${theirs.remotePath} of ${name} to ${theirs.localPath}, and ${one.label} ${what}`;
      const steps = ["If both have the same mounts, they need the same mapping."];
      return [{ kind: "mappings-differ", severity: "note", instance: one.instance, title, steps }];
    });
}
