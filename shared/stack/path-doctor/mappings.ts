import { isWindowsPath, joinLike, namesIn, namesUnder, separatorOf } from "../../base/paths/path-map.ts";
import type { Mapping } from "./schemas.ts";

export const holdsPath = (folder: string, path: string): boolean => namesUnder(folder, path) !== undefined;

export const lastName = (path: string): string => namesIn(path).at(-1) ?? "";

/** With the separator at its end, as an Arr stores a folder. */
export function asFolder(path: string): string {
  const separator = separatorOf(path);
  const bare = joinLike(isWindowsPath(path) ? path.replaceAll("/", separator) : path);
  return bare.endsWith(separator) ? bare : bare + separator;
}

/** The top is its own parent. */
export function parentOf(path: string): string {
  const folder = asFolder(path);
  const end = folder.lastIndexOf(separatorOf(path), folder.length - 2);
  return end < 0 || folder === "/" ? folder : folder.slice(0, end + 1);
}

export const isSameHost = (one: string, other: string): boolean => one.toLowerCase() === other.toLowerCase();

/** An Arr takes the first that fits, not the longest. */
export const mappingFor = (mappings: readonly Mapping[], host: string, remote: string): Mapping | undefined =>
  mappings.find((each) => isSameHost(each.host, host) && holdsPath(each.remotePath, remote));

export const moved = (path: string, from: string, to: string): string =>
  joinLike(to, ...(namesUnder(from, path) ?? []));

/** Where an Arr looks for what the client on `host` calls `remote`. */
export function localPathOf(mappings: readonly Mapping[], host: string, remote: string): string {
  const mapping = mappingFor(mappings, host, remote);
  return mapping ? moved(remote, mapping.remotePath, mapping.localPath) : remote;
}

export const mappingText = ({ host, remotePath, localPath }: Mapping): string =>
  `Host ${host}, Remote Path ${remotePath}, Local Path ${localPath}`;

export const MAPPINGS_PLACE = "Settings > Download Clients > Remote Path Mappings";

const DOWNLOAD_WORD = /download|torrent|usenet|nzb|^complete|^dl$|qbit/i;
const LIBRARY_WORD =
  /(^|[-_ ])(tv|tvshows?|shows|series|movies?|films?|anime|music|books|media|library)(4k)?($|[-_ ])/i;

export const suggestsDownloads = (name: string): boolean => DOWNLOAD_WORD.test(name);
export const suggestsLibrary = (name: string): boolean => LIBRARY_WORD.test(name);
