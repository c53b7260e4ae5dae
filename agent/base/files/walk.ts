import { readdir, stat } from "node:fs/promises";
import { extname, join } from "node:path";
import { containerOfExtension } from "../../../shared/media/containers/containers.ts";

/** A NAS keeps thumbnails and its recycle bin in these, and Plex its own conversions. */
const NOT_THE_LIBRARY = /^(\..*|@eaDir|[#@]recycle|[#@]snapshots?|\$RECYCLE\.BIN|lost\+found|Plex Versions)$/i;
/** A disc's files refer to each other by name, so converting one breaks the disc. */
const DISC_FOLDER = /^(BDMV|VIDEO_TS)$/i;
export const BY_NAME = new Intl.Collator("en");

/** Names of files and folders that no walk enters. */
export const isPassedOver = (name: string): boolean => NOT_THE_LIBRARY.test(name) || DISC_FOLDER.test(name);
export const isVideoName = (name: string): boolean => containerOfExtension(extname(name)) !== undefined;

/** A path to work on, or one that could not be listed. */
export type Found = { path: string; error?: unknown };

/** The path itself, or every video under it in name order. Links to folders are not followed. */
export async function* videosAt(path: string, onFolder?: (folder: string) => Promise<void>): AsyncGenerator<Found> {
  const isFolder = await stat(path).then(
    (stats) => stats.isDirectory(),
    () => false,
  );
  if (isFolder) yield* videosUnder(path, onFolder);
  else yield { path };
}

async function* videosUnder(folder: string, onFolder?: (folder: string) => Promise<void>): AsyncGenerator<Found> {
  try {
    await onFolder?.(folder);
    const entries = await readdir(folder, { withFileTypes: true });
    for (const entry of entries.sort((a, b) => BY_NAME.compare(a.name, b.name))) {
      if (isPassedOver(entry.name)) continue;
      const path = join(folder, entry.name);
      if (entry.isDirectory()) yield* videosUnder(path, onFolder);
      else if (isVideoName(entry.name)) yield { path };
    }
  } catch (error) {
    yield { path: folder, error };
  }
}
