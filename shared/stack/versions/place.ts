import { type Message, msg } from "../../base/text/message.ts";
import type { LibraryArrKind } from "../arr/records.ts";

// When Sonarr and Radarr touch a file that is not theirs (DiskScanService.cs, UpgradeSpecification.cs,
// UpgradeMediaFileService.cs, MediaFileDeletionService.cs, RootFolderService.cs):
// - A rescan takes any video in a title's folder that is no worse than the title's file, and any at all once that file is
//   missing. From then on a rename moves it, and an upgrade deletes it.
// - Deleting a title with its files deletes its whole folder.
// - Any other folder in a root folder is offered for import, and becomes a title's when one of that name is added.

export type PlaceVerdict = { status: "safe" } | ({ status: "refused" | "unknown" } & Message);

/** The folders of one Arr. Each stands under every spelling that it has here, in the form in which paths are compared. */
export type ManagedFolders = {
  /** What a message calls each of its root folders, and each title's folder that lies in none. */
  folders: ReadonlyMap<string, string>;
  /** The names of the titles' folders in root folders that are not to be found here, each with that root. */
  unmapped: ReadonlyMap<string, string>;
};

/** The nearest managed folder that is `path` or holds it. */
export function managedAbove({ folders }: ManagedFolders, path: string, separator: string): string | undefined {
  const names = path.split(separator);
  for (let count = names.length; count > 0; count--) {
    const found = folders.get(names.slice(0, count).join(separator) || separator);
    if (found !== undefined) return found;
  }
  return undefined;
}

export function managedBelow({ folders }: ManagedFolders, path: string, separator: string): string | undefined {
  const below = path.endsWith(separator) ? path : path + separator;
  for (const [folder, shown] of folders) if (folder.startsWith(below)) return shown;
  return undefined;
}

const titleWord = (kind: LibraryArrKind): string => (kind === "sonarr" ? "episode" : "film");

export const besideHazard = (arr: string, kind: LibraryArrKind, folder: string): Message =>
  msg`${arr} manages "${folder}", and would take a version there for the ${titleWord(kind)}'s own file, rename it, and delete it at the next upgrade`;

export const mirrorHazard = (arr: string, mirror: string, folder: string): Message =>
  msg`The mirror "${mirror}" overlaps "${folder}", which ${arr} manages, so it could import the versions as titles, and then rename or delete them`;
