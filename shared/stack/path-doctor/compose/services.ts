import { joinLike, namesIn, namesUnder } from "../../../base/paths/path-map.ts";
import type { Tree } from "../../sync/documents/tree.ts";
import type { Spans } from "../../sync/documents/yaml.ts";
import { holdsPath, lastName, suggestsDownloads, suggestsLibrary } from "../mappings.ts";
import { below, type HostPath, isSamePlace, namesBetween } from "./places.ts";
import type { Variables } from "./variables.ts";

export type ParsedFile = {
  name: string;
  text: string;
  folder: HostPath;
  variables: Variables;
  root: Tree;
  spans: Spans;
};

/** A part of a file. Anchors can give one part to several services. */
export type FilePart = { file: ParsedFile; tree: Tree };

export type Mount = FilePart & {
  place: HostPath;
  /** Its path in the container. */
  target: string;
  /** The left side as it is typed, with its variables. */
  typed: string;
  /** Such as `ro` and `z`. */
  options: string[];
};

export type ComposeService = FilePart & {
  name: string;
  app?: string;
  role?: keyof typeof APPS;
  /** What other containers call it. */
  host: string;
  user?: string;
  group?: string;
  mounts: Mount[];
  /** The last list of volumes that it has. */
  list?: FilePart;
};

const APPS = {
  arr: /^(sonarr|radarr|lidarr|readarr|whisparr)/,
  torrent: /^(qbittorrent|transmission|deluge|rtorrent|rutorrent)/,
  usenet: /^(sabnzbd|nzbget)/,
  follower: /^(bazarr|unpackerr)/,
};

/** From the name of an image, such as binhex/arch-qbittorrentvpn:latest. */
export function appOfImage(image: string): Pick<ComposeService, "app" | "role"> {
  const name = (image.toLowerCase().split("/").at(-1) ?? "").replace(/[:@].*/, "");
  if (/export|metrics|backup|sync|port-|manage|bot/.test(name)) return {};
  for (const [role, pattern] of Object.entries(APPS)) {
    const app = name.split(/[-_.]/).flatMap((word) => pattern.exec(word)?.[0] ?? [])[0];
    if (app) return { app, role: role as ComposeService["role"] };
  }
  return {};
}

export const isArr = ({ role }: ComposeService): boolean => role === "arr";
export const isClient = ({ role }: ComposeService): boolean => role === "torrent" || role === "usenet";

const SYSTEM = /^\/(config|etc|dev|proc|sys|run|var\/(run|log)|usr|app|tmp|custom-[\w.-]+|gluetun|vpn|themepark)(\/|$)/;
const NOT_MEDIA =
  /^(\.?config|scripts?|watch|backups?|logs?|certs?|ssl|cache|passwd|blackhole)$|incomplete|intermediate|recycle|vuetorrent|\.(sh|conf|ya?ml|json|xml|ini|pem|crt|sock|py|ovpn)$/i;

export const dataMounts = ({ mounts }: ComposeService): Mount[] =>
  mounts.filter(({ target }) => !SYSTEM.test(target) && !NOT_MEDIA.test(lastName(target)));

export const holdsDownloads = ({ target, place }: Mount): boolean =>
  namesIn(target).some(suggestsDownloads) ||
  (!suggestsLibrary(lastName(target)) && [place.root, ...place.names].slice(-1).some(suggestsDownloads));

export const holdsLibrary = (mount: Mount): boolean =>
  !holdsDownloads(mount) && [lastName(mount.target), mount.place.names.at(-1) ?? ""].some(suggestsLibrary);

/** The deepest mount wins. */
export const mountAt = (mounts: readonly Mount[], path: string): Mount | undefined =>
  mounts.filter(({ target }) => holdsPath(target, path)).sort((a, b) => b.target.length - a.target.length)[0];

export function placeAt(mounts: readonly Mount[], path: string): HostPath | undefined {
  const mount = mountAt(mounts, path);
  return mount && below(mount.place, ...(namesUnder(mount.target, path) ?? []));
}

/** Each path at which a container has `place`. */
export function pathsTo({ mounts }: ComposeService, place: HostPath): string[] {
  const paths = mounts.flatMap((mount) => {
    const names = namesBetween(mount.place, place);
    return names ? [joinLike(mount.target, ...names)] : [];
  });
  return [...new Set(paths)].filter((path) => {
    const found = placeAt(mounts, path);
    return found && isSamePlace(found, place);
  });
}

/** Whether a mount there would neither hide nor be hidden by another. */
export const isFree = ({ mounts }: ComposeService, path: string): boolean =>
  !mounts.some(({ target }) => holdsPath(target, path) || holdsPath(path, target));
