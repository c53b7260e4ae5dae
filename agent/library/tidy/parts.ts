import { join, relative, sep } from "node:path";
import { isSubsFolder } from "../../../shared/convert/tidy/names.ts";
import { type DownloadedFile, type FileTimes, matchPartsFile } from "../../../shared/convert/tidy/parts.ts";
import { childPath } from "../../base/files/walk.ts";
import { eachFolder, failedLine, type TidyRun } from "./folders.ts";

/** Says which folder each `.parts` file under `root` belongs to. It changes nothing. */
export async function tidyParts(run: TidyRun, root: string): Promise<void> {
  const parts: string[] = [];
  const others: { path: string; folder: string }[] = [];
  await eachFolder(run, root, (folder, entries) => {
    const owner = aboveSubs(root, folder);
    for (const { name } of entries.filter((entry) => entry.isFile())) {
      // Torrent clients hide theirs behind a dot.
      if (/\.parts$/i.test(name)) parts.push(childPath(folder, name));
      else if (!name.startsWith(".")) others.push({ path: childPath(folder, name), folder: owner });
    }
  });
  if (parts.length === 0) return;

  const downloads: DownloadedFile[] = [];
  for (const { path, folder } of others) {
    const times = await timesOf(run, path);
    if (times) downloads.push({ ...times, folder, isSrt: /\.srt$/i.test(path) });
  }
  for (const path of parts) {
    const times = await timesOf(run, path);
    if (times) run.onLine(matchPartsFile(path, times, downloads));
  }
}

function aboveSubs(root: string, folder: string): string {
  const names = relative(root, folder).split(sep);
  const at = names.findIndex(isSubsFolder);
  return at < 0 ? folder : join(root, ...names.slice(0, at));
}

async function timesOf({ disk, onLine }: TidyRun, path: string): Promise<FileTimes | undefined> {
  try {
    const { birthtimeMs, mtimeMs } = await disk.stat(path);
    return { created: birthtimeMs > 0 ? birthtimeMs : undefined, modified: mtimeMs };
  } catch (error) {
    onLine(failedLine(path, error));
    return undefined;
  }
}
