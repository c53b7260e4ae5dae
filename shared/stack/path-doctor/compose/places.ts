import { shown, unsetIn } from "./variables.ts";

/**
 * A folder outside the containers. `root` is "/", a drive, a share or a volume; or, where the files do not say what it
 * stands for, "~", "." or a variable.
 */
export type HostPath = { root: string; names: string[]; isShare?: boolean };

const VOLUME = "volume ";

export const volumePlace = (name: string, isShare = false): HostPath => ({ root: VOLUME + name, names: [], isShare });
export const isVolume = ({ root }: HostPath): boolean => root.startsWith(VOLUME);
const isDrive = ({ root }: HostPath): boolean => /^[a-z]:$/i.test(root);

export function below(place: HostPath, ...more: string[]): HostPath {
  let { root, names } = place;
  for (const name of more.filter((each) => each !== "" && each !== ".")) {
    if (name !== "..") names = [...names, name];
    else if (names.length > 0) names = names.slice(0, -1);
    else if (root !== "/" && !isDrive(place)) root = root === "." ? ".." : `${root}/..`;
  }
  return { ...place, root, names };
}

export const HERE: HostPath = { root: ".", names: [] };

/** A relative path starts at `folder`. */
export function placeOf(path: string, folder: HostPath): HostPath {
  // Docker Desktop has several spellings for a drive.
  const drive = /^(?:([a-z]):|\/\/([a-z])|\/(?:host_mnt|run\/desktop\/mnt\/host)\/([a-z]))(?=[\\/]|$)/i.exec(path);
  if (drive) {
    const root = `${drive.slice(1).join("").toUpperCase()}:`;
    return below({ root, names: [] }, ...path.slice(drive[0].length).split(/[\\/]/));
  }
  const share = /^(?:\\\\|\/\/)([^\\/]+)(.*)/.exec(path);
  if (share) return below({ root: `//${share[1]}`, names: [], isShare: true }, ...(share[2] ?? "").split(/[\\/]/));
  if (path.startsWith("/")) return below({ root: "/", names: [] }, ...path.split("/"));
  const [first = "", ...rest] = path.split(/[\\/]/);
  const isRoot = first === "~" || unsetIn(first).length > 0;
  return isRoot ? below({ root: first, names: [] }, ...rest) : below(folder, first, ...rest);
}

export const pathOf = ({ root, names }: HostPath): string =>
  root === "/" || /^[a-z]:$/i.test(root) ? `${root.replace("/", "")}/${names.join("/")}` : [root, ...names].join("/");

export const placeText = (place: HostPath): string => shown(pathOf(place));

function sharedNames(one: HostPath, other: HostPath): string[] {
  const spelling = (name = ""): string => (isDrive(one) ? name.toLowerCase() : name);
  const end = one.names.findIndex((name, at) => spelling(name) !== spelling(other.names[at]));
  return end < 0 ? one.names : one.names.slice(0, end);
}

/** The names that lead from `outer` to `inner`, or nothing if it lies elsewhere. */
export function namesBetween(outer: HostPath, inner: HostPath): string[] | undefined {
  const holds = outer.root === inner.root && sharedNames(outer, inner).length === outer.names.length;
  return holds ? inner.names.slice(outer.names.length) : undefined;
}

export const isSamePlace = (one: HostPath, other: HostPath): boolean => namesBetween(one, other)?.length === 0;

export function commonPlace([first, ...others]: readonly HostPath[]): HostPath | undefined {
  if (!first || others.some(({ root }) => root !== first.root)) return undefined;
  const depth = Math.min(first.names.length, ...others.map((each) => sharedNames(first, each).length));
  return { ...first, names: first.names.slice(0, depth) };
}

/** Whether the files leave open that one of them holds the other. */
export function isUndecided(one: HostPath, other: HostPath): boolean {
  const shared = sharedNames(one, other).length;
  const hasOneRoot = one.root === other.root;
  if (isVolume(one) || isVolume(other)) return !hasOneRoot && unsetIn(one.root + other.root).length > 0;
  if (hasOneRoot) return unsetIn(`${one.names[shared]}${other.names[shared]}`).length > 0;
  // Under WSL, a drive is also /mnt/d or /d.
  if ([one, other].some(isDrive) && [one, other].some((each) => /^(\/mnt)?\/[a-z](\/|$)/.test(pathOf(each))))
    return true;
  return [one, other].some(({ root }) => /^[.~]/.test(root) || unsetIn(root).length > 0);
}

const NAS_NAME = /(^|[^a-z])((true|free|my)?nas|nfs|smb|cifs|samba|synology|qnap|unraid|zfs|z?pool|tank)($|[^a-z])/i;
/** The shares of Synology, Unraid and QNAP. */
const NAS_PATH = /^\/(volume\d+|mnt\/(user0?|remotes)|share)(\/|$)/;

export const isNas = (place: HostPath): boolean =>
  Boolean(place.isShare) || NAS_PATH.test(pathOf(place)) || NAS_NAME.test(pathOf(place));

/** Whatever is mounted here may be a share, so nobody is told to make or move folders in it. */
export const isMountPoint = (place: HostPath): boolean => /^\/(mnt|media|Volumes)\//.test(pathOf(place));

const TOO_WIDE = /^(\/(mnt|media|Volumes|var|opt|usr|root)?|(C:)?\/(home|Users)(\/[^/]+)?|C:\/|[~.][./]*)$/;

/** Not the whole system, a home, or a folder of several disks. */
export const isFitToMount = (place: HostPath): boolean => !isVolume(place) && !TOO_WIDE.test(pathOf(place));
