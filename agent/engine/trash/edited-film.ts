import { constants, fstatSync } from "node:fs";
import { copyFile, type FileHandle, readFile, rename, stat } from "node:fs/promises";
import { join } from "node:path";
import type { ByteSource } from "../../../shared/base/bytes/byte-source.ts";
import { withEdit } from "../../../shared/base/bytes/file-edit.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import {
  type EditJournal,
  type Progress,
  pastTornBlocks,
  progressOf,
  readJournal,
  stillToWrite,
} from "../../../shared/convert/trash/edit-journal.ts";
import { closeToStrangers } from "../../base/files/access.ts";
import { editCopy, tryEditedClone } from "../../base/files/clone.ts";
import { setModified } from "../../base/files/dates.ts";
import { fileSource, withHandle, writeEdit } from "../../base/files/disk.ts";
import { flushFolder, statOf } from "../../base/files/durable.ts";
import { markEditing } from "../../base/files/half-edited.ts";
import { assertUnchanged, fingerprintOf, marksIn, sizeIn } from "../../base/files/identity.ts";
import { inheritOwnership } from "../../base/files/ownership.ts";
import { assertFreeSpace } from "../../base/files/space.ts";
import type { Workspace } from "../../base/files/workspace.ts";
import { type WriteObstacle, whyNotWritable, writeObstacleIn } from "../../base/files/writable.ts";
import { editBytes } from "./kept.ts";
import { type EditEntry, editIdOf } from "./record.ts";

// The only code that writes to a film's own bytes.

export const filmOf = ({ folder, record }: EditEntry): string => join(folder, record.result.name);

export async function journalIn(entry: EditEntry): Promise<EditJournal> {
  const { original, result } = entry.record;
  const spans = marksIn(result.fingerprint)?.spans ?? [];
  return readJournal(await readFile(editBytes(entry)), spans, sizeIn(original.fingerprint), sizeIn(result.fingerprint));
}

const sourceOf = async (file: FileHandle, { spans }: EditJournal): Promise<ByteSource> =>
  pastTornBlocks(fileSource(file, (await file.stat()).size), spans);

/** The fingerprints cover the journal's blocks too, so one that is damaged fits no film. */
async function progressIn(film: ByteSource, { record }: EditEntry, journal: EditJournal): Promise<Progress> {
  const progress = await progressOf(film, journal);
  if (progress === "other") return progress;
  const { fingerprint } = record.original;
  const takenBack = await fingerprintOf(withEdit(film, journal.before), marksIn(fingerprint));
  return takenBack === fingerprint ? progress : "other";
}

/** How far the edit has come in the file that has the film's name. */
export async function progressAt(entry: EditEntry, journal: EditJournal): Promise<Progress> {
  if (!(await statOf(filmOf(entry)))?.isFile()) return "other";
  return withHandle(filmOf(entry), "r", async (file) => progressIn(await sourceOf(file, journal), entry, journal));
}

const changedMeanwhile = (): PlayfitError =>
  new PlayfitError("source-changed", msg`Something else has just changed the file; ${step("retry")}.`);

/**
 * Brings the film to one side of its journal, flushed, or says what forbids that and writes nothing. What it checks
 * last, it checks on the descriptor that it writes to. The film stays marked as being edited.
 */
export async function writeFilm(
  entry: EditEntry,
  journal: EditJournal,
  side: "before" | "after",
  lastLook: () => Promise<void>,
): Promise<WriteObstacle | undefined> {
  const path = filmOf(entry);
  const obstacle = await whyNotWritable(path);
  if (obstacle) return obstacle;
  return withHandle(path, "r+", async (file) => {
    const stats = await file.stat();
    const film = await sourceOf(file, journal);
    const progress = await progressIn(film, entry, journal);
    if (progress === "other" || (side === "after" && progress !== "before")) throw changedMeanwhile();
    const edit = await stillToWrite(film, journal.spans, journal[side]);
    await markEditing(editIdOf(entry), { path, stats }, [journal.before.size, journal.after.size]);
    await assertUnchanged(path, stats);
    await lastLook();
    const lateObstacle = writeObstacleIn(fstatSync(file.fd));
    if (lateObstacle) return lateObstacle;
    await writeEdit(file, edit);
    if (side === "before") await setModified(file, BigInt(entry.record.edit.oldDateNs));
    await file.sync();
    if ((await progressOf(await sourceOf(file, journal), journal)) !== side) throw changedMeanwhile();
    return undefined;
  });
}

/** For a film that may not be written to: a copy with the old bytes takes its name, and its other links stay as they are. */
export async function replaceByOldCopy(entry: EditEntry, { before }: EditJournal, workspace: Workspace): Promise<void> {
  const path = filmOf(entry);
  const copy = join(workspace.path, "original.part");
  const stats = await stat(path);
  await closeToStrangers(workspace.path, [path]);
  if (!(await tryEditedClone(path, copy, before))) {
    await assertFreeSpace(entry.folder, stats.size);
    await copyFile(path, copy, constants.COPYFILE_EXCL);
    await editCopy(copy, before);
  }
  await withHandle(copy, "r+", async (file) => {
    await setModified(file, BigInt(entry.record.edit.oldDateNs));
    await inheritOwnership(path, { film: copy });
    await file.sync();
  });
  await workspace.assertHeld();
  await assertUnchanged(path, stats);
  await rename(copy, path);
  await flushFolder(entry.folder);
}
