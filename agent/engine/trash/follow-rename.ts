import { rename } from "node:fs/promises";
import { basename, dirname, join, parse } from "node:path";
import { exists, writeDurably } from "../../base/files/durable.ts";
import { hasFingerprint } from "../../base/files/identity.ts";
import { hiddenFolder, makeFolderLike, tidyHiddenFolder } from "../../base/files/workspace.ts";
import { noteTrashFolder } from "./notes.ts";
import { type RecordedFile, recordPath, trashEntries } from "./record.ts";

/** Lets an original follow its result to a new name or folder, so that an undo gives it the name that the Arr chose. */
export async function followRename(from: string, to: string): Promise<void> {
  const oldStem = parse(from).name;
  const newStem = parse(to).name;
  const restem = (file: RecordedFile): RecordedFile =>
    file.name.startsWith(`${oldStem}.`) ? { ...file, name: newStem + file.name.slice(oldStem.length) } : file;
  // Where the whole folder was renamed, the trash went with it.
  for (const folder of new Set([dirname(from), dirname(to)])) {
    for (const entry of await trashEntries(folder)) {
      const { original, result, sidecars } = entry.record;
      if (entry.state !== "record" || result.name !== basename(from) || (await exists(from))) continue;
      if (!(await hasFingerprint(to, result.fingerprint))) continue;
      const renamed = {
        original: restem(original),
        result: { ...result, name: basename(to) },
        sidecars: sidecars.map(restem),
      };
      await writeDurably(recordPath(entry), JSON.stringify({ ...entry.record, ...renamed }, null, 2));
      await noteTrashFolder(dirname(to));
      if (folder === dirname(to)) continue;
      await makeFolderLike(hiddenFolder(dirname(to)));
      // On another disk the original stays where it is, and expires there.
      await rename(entry.path, join(hiddenFolder(dirname(to)), basename(entry.path))).catch(() => {});
      await Promise.all([folder, dirname(to)].map(tidyHiddenFolder));
    }
  }
}
