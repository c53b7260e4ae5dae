import { basename, dirname, join, parse } from "node:path";
import { statOf } from "../../base/files/durable.ts";
import { unmarkEditing } from "../../base/files/half-edited.ts";
import { hasFingerprint, sampleAlike } from "../../base/files/identity.ts";
import { remainsAfterRename } from "../../base/files/letter-case.ts";
import { hiddenFolder, makeFolderLike, tidyHiddenFolder } from "../../base/files/workspace.ts";
import { logGone } from "./gone.ts";
import { moveEntry } from "./kept.ts";
import { forgetTrashFolder, noteTrashFolder } from "./notes.ts";
import {
  editIdOf,
  isEdit,
  type RecordedFile,
  saveRecord,
  type TrashEntry,
  trashEntries,
  trashFolders,
} from "./record.ts";
import { recoverFolder } from "./recover.ts";

/** Lets an original follow its result to a new name or folder, so that an undo gives it the name that the Arr chose. */
export async function followRename(from: string, to: string): Promise<void> {
  const oldStem = parse(from).name;
  const newStem = parse(to).name;
  const restem = <File extends RecordedFile>(file: File): File =>
    file.name.startsWith(`${oldStem}.`) ? { ...file, name: newStem + file.name.slice(oldStem.length) } : file;
  // Where the whole folder was renamed, the trash went with it.
  for (const folder of new Set([dirname(from), dirname(to)])) {
    /** What the film was before the last change that has followed it. */
    let earlier: RecordedFile | undefined;
    for (const entry of await trashEntries(folder)) {
      const { original, result, sidecars } = entry.record;
      if (result.name !== (earlier?.name ?? basename(from)) || (await remainsAfterRename(from, to))) continue;
      if (!(earlier ? sampleAlike(earlier.fingerprint, result.fingerprint) : await isResultAt(to, entry))) continue;
      const name = earlier ? restem(result).name : basename(to);
      const renamed = {
        original: isEdit(entry) ? { ...original, name } : restem(original),
        result: { ...result, name },
        sidecars: sidecars.map(restem),
      };
      earlier = original;
      const record = { ...entry.record, ...renamed };
      await saveRecord({ ...entry, record });
      await noteTrashFolder(dirname(to));
      if (!(await remainsAfterRename(folder, dirname(to)))) continue;
      await makeFolderLike(hiddenFolder(dirname(to)));
      const moved = {
        ...entry,
        record,
        folder: dirname(to),
        path: join(hiddenFolder(dirname(to)), basename(entry.path)),
      };
      // On another disk the original stays where it is, and expires there.
      if (!(await moveEntry(entry, moved))) await logGone(moved, { reason: "stayed", stayedIn: folder });
      else if ((await trashFolders(folder)).length === 0) await forgetTrashFolder(folder);
      if (entry.state !== "record") await followHalfEdited(entry, to);
      await Promise.all([folder, dirname(to)].map(tidyHiddenFolder));
    }
  }
}

/** A film that is half edited has no fingerprint to go by. */
async function isResultAt(path: string, { state, record }: TrashEntry): Promise<boolean> {
  if (state === "record") return hasFingerprint(path, record.result.fingerprint);
  return record.edit !== undefined && record.edit.inode === (await statOf(path))?.ino;
}

/** Its mark is in the folder that it left. */
async function followHalfEdited(entry: TrashEntry, to: string): Promise<void> {
  await unmarkEditing(editIdOf(entry), entry.folder);
  await recoverFolder(dirname(to));
}
