import { asFolder, MAPPINGS_PLACE, mappingText } from "../mappings.ts";
import type { PathFinding } from "../schemas.ts";
import { type Edit, sameMount, volumeText } from "./edits.ts";
import { agrees, type Pair } from "./pairs.ts";
import { isSamePlace, pathOf, placeText } from "./places.ts";
import { type ComposeService, dataMounts, holdsDownloads, isClient, isFree, pathsTo } from "./services.ts";
import { unsetIn } from "./variables.ts";

export type MountAdvice = { findings: PathFinding[]; edits: Edit[] };

const mappingStep = ({ arr, client }: Pair, remote: string, local: string): string =>
  `In ${arr.name}, under ${MAPPINGS_PLACE}, add: ` +
  `${mappingText({ host: client.host, remotePath: asFolder(remote), localPath: asFolder(local) })}. ` +
  `If ${arr.name} reaches ${client.name} by another Host, use that.`;

/** Whether the Arr finds a download where the client says it is, and if not the smallest fix. */
export function reachAdvice(pair: Pair, services: readonly ComposeService[]): MountAdvice {
  const { arr, client, links } = pair;
  if (pair.isUndecided) return { findings: [undecided(pair)], edits: [] };
  if (links.length === 0) return notShared(pair, services);
  if (links.some(agrees)) return { findings: sparePaths(pair), edits: [] };
  const findings = links
    .filter((link) => link === links.find(({ place }) => isSamePlace(place, link.place)))
    .map(
      ({ remote, local }): PathFinding => ({
        kind: "paths-differ",
        // A compose file does not show a mapping that is already there.
        severity: "warning",
        title: `What ${client.name} calls ${remote} is ${local} in ${arr.name}, so imports need a mapping`,
        steps: [mappingStep(pair, remote, local)],
      }),
    );
  return { findings, edits: [] };
}

/** The client has its downloads at the Arr's path, and also at another. */
function sparePaths({ arr, client, links }: Pair): PathFinding[] {
  const shared = links.filter(agrees).map(({ remote }) => remote);
  return links
    .filter(({ remote }) => !shared.includes(remote))
    .map(({ remote }) => ({
      kind: "spare-mount",
      severity: "note",
      title: `${arr.name} needs a mapping for what ${client.name} saves in ${remote}, and none for ${shared.join(" or ")}`,
      steps: [`Check that ${client.name} is set to save in ${shared.join(" or ")}.`],
    }));
}

function undecided({ arr, client, downloads }: Pair): PathFinding {
  const unset = new Set([...downloads, ...dataMounts(arr)].flatMap(({ place }) => unsetIn(pathOf(place))));
  const title = `The files do not tell whether ${arr.name} has ${placeText(downloads[0].place)}, where ${client.name} saves`;
  const step =
    unset.size > 0
      ? `Give the .env file with ${[...unset].join(", ")}.`
      : "Name the compose file by its whole path, or write the volumes with whole paths.";
  return { kind: "undecided", severity: "warning", title, steps: [step] };
}

function notShared(pair: Pair, services: readonly ComposeService[]): MountAdvice {
  const { arr, client, downloads } = pair;
  const [download] = downloads;
  const other = arr.mounts.find(({ target }) => target === download.target);
  const clients = services.filter(isClient);
  // Two clients often each call a folder of their own /downloads, and the Arr can have only one there.
  const isContested = clients.some(
    (each) => !isFree(each, download.target) && !pathsTo(each, download.place).includes(download.target),
  );
  const isStray =
    other && !isContested && holdsDownloads(other) && clients.every((each) => pathsTo(each, other.place).length === 0);
  const isUsable = isStray || (!isContested && isFree(arr, download.target));
  const target = isUsable ? download.target : `/${client.name.replace(/\W+/g, "-")}-downloads`;
  const volume = sameMount(download, arr, target);
  const verdict = (steps: string[], edits: Edit[]): MountAdvice => {
    const title = other
      ? `${download.target} is ${placeText(download.place)} in ${client.name}, but ${placeText(other.place)} in ${arr.name}`
      : `${arr.name} has no mount for ${placeText(download.place)}, where ${client.name} saves`;
    return { findings: [{ kind: "not-shared", severity: "error", title, steps }], edits };
  };
  if (!volume) return verdict([`Mount one folder of the host at ${download.target} in both.`], []);
  const text = volumeText(volume);
  if (isStray)
    return verdict([`In ${arr.name}, change that volume to ${text}.`], [{ service: arr, old: other, volume }]);
  const mapping = target === download.target ? [] : [mappingStep(pair, download.target, target)];
  return verdict([`Add the volume ${text} to ${arr.name}.`, ...mapping], [{ service: arr, volume }]);
}
