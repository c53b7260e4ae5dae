import { dirname, join, parse, relative, sep } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { VersionPlace } from "../../base/config/versions.ts";
import { isWithin } from "../../base/files/paths.ts";
import type { Made, Spot, WrittenFile } from "../../base/files/version-record.ts";

/** A version's spot, with the folder that it mirrors and how far below the mirror's top it lies. */
export type Site = Spot & { source: string; depth: number; label?: string };

/** The site of the files that belong to a whole folder of originals. */
export function folderSite(place: VersionPlace, source: string): Site {
  if (place.type === "beside") return { folder: source, stem: "", source, depth: 0, label: place.label };
  if (!isWithin(place.from, source))
    throw new PlayfitError("refused", `"${source}" is not under "${place.from}", which this version mirrors.`);
  const inside = relative(place.from, source);
  return { folder: join(place.to, inside), stem: "", source, depth: inside ? inside.split(sep).length : 0 };
}

export function siteOf(place: VersionPlace, original: string): Site {
  const { name } = parse(original);
  return { ...folderSite(place, dirname(original)), stem: place.type === "beside" ? `${name} - ${place.label}` : name };
}

export const pathAt = ({ folder, stem }: Spot, { ending }: Pick<WrittenFile, "ending">): string =>
  join(folder, stem + ending);

/** A version on the disk, as its record has it. */
export type VersionEntry = Made & { folder: string };

export const filmOf = ({ files }: Made): WrittenFile | undefined => files.find(({ role }) => role === "film");

export function filmPathOf(entry: VersionEntry): string | undefined {
  const film = filmOf(entry);
  return film && pathAt(entry, film);
}

/** Where the original lies if the entry is one of this place's, wherever the two are mounted now. */
export function originalOf(entry: VersionEntry, place: VersionPlace): string | undefined {
  const { original, label, folder } = entry;
  if (!original) return undefined;
  if (place.type === "beside") return label === place.label ? join(folder, original.name) : undefined;
  const isInMirror = label === undefined && isWithin(place.to, folder);
  return isInMirror ? join(place.from, relative(place.to, folder), original.name) : undefined;
}
