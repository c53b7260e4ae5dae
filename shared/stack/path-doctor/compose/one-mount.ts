import { joinLike, namesUnder } from "../../../base/paths/path-map.ts";
import { commandLine } from "../../../base/text/shell-words.ts";
import { holdsPath } from "../mappings.ts";
import { type Edit, sourceFor } from "./edits.ts";
import { hostPathsOf, type ImportRoute } from "./hard-links.ts";
import {
  below,
  commonPlace,
  type HostPath,
  isFitToMount,
  isMountPoint,
  isSamePlace,
  isUndecided,
  namesBetween,
  placeText,
} from "./places.ts";
import { type ComposeService, isArr, isFree, pathsTo } from "./services.ts";

type MountLayout = { summary: string; edits: Edit[]; afterwards: string[] };

const USUAL_TARGETS = ["/data", "/storage", "/stack"];

/**
 * One folder that holds downloads and libraries, at one path in every container. The old mounts stay, so that nothing
 * stops working between the restart and the change of the apps' own settings.
 */
export function oneMount(routes: readonly ImportRoute[], services: readonly ComposeService[]): MountLayout | undefined {
  const home = homeOf(routes);
  if (!home) return undefined;
  const arrs = services.filter(isArr);
  const like = services.flatMap(({ mounts }) => mounts);
  const clients = new Map(routes.map(({ pair: { client }, download }) => [client, download]));
  const inUse = arrs.flatMap((arr) => pathsTo(arr, home));
  const target = [...inUse, ...USUAL_TARGETS].find((path) =>
    [...arrs, ...clients.keys()].every((service) => suits(service, home, path)),
  );
  if (!target) return undefined;
  const inside = (place: HostPath): string => joinLike(target, ...(namesBetween(home, place) ?? []));

  const edits: Edit[] = [];
  const afterwards = new Set<string>();
  const mount = (service: ComposeService, place: HostPath): boolean => {
    const sharesList = !isArr(service) && arrs.some(({ list }) => list && list.tree === service.list?.tree);
    if (sharesList || pathsTo(service, place).includes(inside(place))) return true;
    const source = sourceFor(place, service, like);
    const options = service.mounts.some((each) => each.options.includes("z")) ? ["z"] : [];
    if (source) edits.push({ service, volume: { source, target: inside(place), options } });
    return Boolean(source);
  };
  if (!arrs.every((arr) => mount(arr, home))) return undefined;
  for (const [client, download] of clients) {
    const isNew = !namesBetween(home, download);
    const place = isNew ? below(home, "downloads", client.app ?? "client") : download;
    if (!mount(client, place)) return undefined;
    const how = place.root === "/" ? commandLine(["mkdir", "-p", placeText(place)]) : placeText(place);
    if (isNew) afterwards.add(`First make the new folder, for the user of ${client.name}: ${how}`);
    afterwards.add(
      `In ${client.name}, set the download folder, and those of its categories, to lie in ${inside(place)}.`,
    );
  }
  for (const { pair, libraries } of routes) {
    for (const { place, target: old } of libraries.filter((each) => each.target !== inside(each.place))) {
      afterwards.add(
        `In ${pair.arr.name}, add ${inside(place)} as the root folder in place of ${old}, and give it to the titles without moving their files.`,
      );
    }
  }
  afterwards.add("The old volumes are kept, so that nothing breaks meanwhile. Remove each once nothing uses it.");
  const summary = `Mount ${placeText(home)} once, as ${target}, as the corrected file does. It must be one file system.`;
  return { summary, edits, afterwards: [...afterwards] };
}

function homeOf(routes: readonly ImportRoute[]): HostPath | undefined {
  const places = routes.flatMap((each) => [
    ...hostPathsOf(each),
    ...(each.canLink && each.link ? [each.link.mount.place] : []),
  ]);
  const common = commonPlace(places);
  if (common && isFitToMount(common)) return common;
  // They have no folder in common, so new downloads go beside the library.
  if (places.some((one) => isMountPoint(one) || places.some((other) => isUndecided(one, other)))) return undefined;
  const library = commonPlace(routes.flatMap(({ libraries }) => libraries.map(({ place }) => below(place, ".."))));
  return library && isFitToMount(library) ? library : undefined;
}

/** A client may already have a part of `home` in its right place. An Arr needs it whole. */
function suits(service: ComposeService, home: HostPath, path: string): boolean {
  if (isFree(service, path)) return true;
  const inner = service.mounts.filter(({ target }) => holdsPath(path, target));
  if (isArr(service)) return pathsTo(service, home).includes(path) && inner.every(({ target }) => target === path);
  return (
    inner.length > 0 &&
    inner.every(({ place, target }) => isSamePlace(place, below(home, ...(namesUnder(path, target) ?? []))))
  );
}
