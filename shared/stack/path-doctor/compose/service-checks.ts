import type { PathFinding } from "../schemas.ts";
import { sameMount } from "./edits.ts";
import type { Pair } from "./pairs.ts";
import { isSamePlace, placeText } from "./places.ts";
import type { MountAdvice } from "./reach.ts";
import {
  type ComposeService,
  dataMounts,
  holdsDownloads,
  isArr,
  isClient,
  type Mount,
  pathsTo,
  placeAt,
} from "./services.ts";

/** Mounts that only repeat what an outer mount already shows there. */
export const repeatedMounts = (service: ComposeService): Mount[] =>
  dataMounts(service).filter((mount) => {
    const others = service.mounts.filter((each) => each !== mount);
    const hidden = placeAt(others, mount.target);
    const isPlain = [mount, ...dataMounts(service)].every(({ options }) => !options.includes("ro"));
    return isPlain && hidden && isSamePlace(hidden, mount.place);
  });

export function withoutRepeat(service: ComposeService, old: Mount): MountAdvice {
  const title = `${service.name} mounts ${old.target} again inside another mount, which stops hard links there`;
  const steps = [`Remove the volume ${old.target}; the folder stays at that path.`];
  return { findings: [{ kind: "no-hard-links", severity: "warning", title, steps }], edits: [{ service, old }] };
}

export function ownMounts(service: ComposeService, services: readonly ComposeService[]): MountAdvice[] {
  const mounts = dataMounts(service);
  const lacking = (what: string): MountAdvice => {
    const title = `${service.name} has no mount for ${what}`;
    const steps = [`Add a volume for ${what}; what a container writes elsewhere is lost with it.`];
    return { findings: [{ kind: "no-mount", severity: "error", title, steps }], edits: [] };
  };
  if (isClient(service) && mounts.length === 0) return [lacking("its downloads")];
  if (isArr(service) && mounts.every(holdsDownloads)) return [lacking("its library")];
  return mounts
    .filter((mount) => mount.options.includes("ro") && (isArr(service) || (isClient(service) && holdsDownloads(mount))))
    .map((old) => {
      const volume = sameMount(old, service, old.target);
      const steps = ["Make it writable, since an import moves, links and deletes files."];
      const title = `${service.name} has ${old.target} read-only`;
      // Another service that shares the line may be meant to have it read-only.
      const isShared = services.some(
        (each) => !isArr(each) && each !== service && each.list?.tree === service.list?.tree,
      );
      return {
        findings: [{ kind: "read-only", severity: "error", title, steps }],
        edits: volume && !isShared ? [{ service, old, volume }] : [],
      };
    });
}

export function userFindings({ arr, client }: Pair): PathFinding[] {
  const differ = (key: "user" | "group"): boolean => Boolean(arr[key] && client[key] && arr[key] !== client[key]);
  if (!differ("user") || !differ("group") || arr.user === "0") return [];
  const title = `${arr.name} runs as ${arr.user}:${arr.group}, and ${client.name} as ${client.user}:${client.group}`;
  const steps = ["If imports are denied, give both one PGID, and UMASK=002."];
  return [{ kind: "users-differ", severity: "warning", title, steps }];
}

/** Bazarr and Unpackerr open the paths that an Arr tells them. */
export function followerFindings(follower: ComposeService, arr: ComposeService): PathFinding[] {
  const mounts = dataMounts(arr).filter((mount) => holdsDownloads(mount) === (follower.app === "unpackerr"));
  const views = mounts.map(({ place, target }) => ({ place, target, paths: pathsTo(follower, place) }));
  if (views.some(({ target, paths }) => paths.includes(target))) return [];
  return views
    .filter(({ paths }) => paths.length > 0)
    .map(({ place, target, paths }) => ({
      kind: "paths-differ",
      severity: "warning",
      title: `What ${arr.name} calls ${target} is ${paths[0]} in ${follower.name}`,
      steps: [`Mount ${placeText(place)} at ${target} in ${follower.name}, unless its own settings map that path.`],
    }));
}
