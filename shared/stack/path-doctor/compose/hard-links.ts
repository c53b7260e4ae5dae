import { joinLike } from "../../../base/paths/path-map.ts";
import { holdsPath } from "../mappings.ts";
import type { PathFinding } from "../schemas.ts";
import { agrees, type Link, type Pair } from "./pairs.ts";
import { commonPlace, type HostPath, isUndecided, namesBetween, placeText } from "./places.ts";
import { dataMounts, holdsDownloads, holdsLibrary, type Mount } from "./services.ts";

/** How a pair's downloads get into the library. */
export type ImportRoute = {
  pair: Pair;
  download: HostPath;
  link?: Link;
  /** The Arr's other mounts that are taken for its library. */
  libraries: Mount[];
  /** Those of them that the link's mount does not hold. Linux refuses a hard link between two mounts, even of one disk. */
  apart: Mount[];
  canLink: boolean;
};

/** The best way that the mounts allow. */
export function importRouteOf(pair: Pair): ImportRoute {
  const rank = ({ link, canLink }: ImportRoute): number => (link && agrees(link) ? 2 : 0) + Number(canLink);
  const [best] = pair.links.map((link) => routeBy(pair, link)).sort((a, b) => rank(b) - rank(a));
  return best ?? routeBy(pair);
}

function routeBy(pair: Pair, link?: Link): ImportRoute {
  const isWide = link && !holdsDownloads(link.mount);
  const libraries = dataMounts(pair.arr).filter(
    (mount) => mount !== link?.mount && (isWide ? holdsLibrary(mount) : !holdsDownloads(mount)),
  );
  const apart = libraries.filter(
    ({ place, target }) => !link || !namesBetween(link.mount.place, place) || holdsPath(link.mount.target, target),
  );
  const download = link?.place ?? pair.downloads[0].place;
  return { pair, download, link, libraries, apart, canLink: Boolean(isWide) && apart.length === 0 };
}

export const hostPathsOf = ({ download, libraries }: ImportRoute): HostPath[] => [
  download,
  ...libraries.map(({ place }) => place),
];

/** `advice` is how to get links, where there is a way. */
export function linkFindings(route: ImportRoute, isOnNas: boolean, advice: string | undefined): PathFinding[] {
  const { pair, link, libraries, apart, canLink, download } = route;
  const { arr, client } = pair;
  if (!link) return [];
  if (canLink) return isOnNas ? [] : libraries.map((mount) => spare(arr.name, mount, link));
  if (apart.length === 0) return [];
  const mounts = `${link.mount.target} and ${apart.map(({ target }) => target).join(", ")}`;
  const cost = client.role === "torrent" ? "cannot hard-link, and copies" : "cannot move at once, and copies";
  const title = `${arr.name} has ${mounts} as separate mounts, so it ${cost} what ${client.name} downloads`;
  if (isOnNas) {
    const step = "Copying is usual between the shares or datasets of a NAS, and imports work. Nothing needs to change.";
    return [{ kind: "no-hard-links", severity: "note", title, steps: [step] }];
  }
  const isOpen = !commonPlace(hostPathsOf(route)) && apart.some(({ place }) => isUndecided(download, place));
  const general = `Links need ${placeText(download)} and the library in one folder of one disk, mounted once.`;
  const more = isOpen ? ["With whole paths, or the .env file, the corrected file can be worked out."] : [];
  return [{ kind: "no-hard-links", severity: "warning", title, steps: advice ? [advice] : [general, ...more] }];
}

function spare(arr: string, { place, target }: Mount, { mount }: Link): PathFinding {
  const path = joinLike(mount.target, ...(namesBetween(mount.place, place) ?? []));
  return {
    kind: "spare-mount",
    severity: "note",
    title: `${arr} has its library at both ${target} and ${path}, and hard links work only at ${path}`,
    steps: [`Once its root folder is ${path}, the volume ${target} can go.`],
  };
}
