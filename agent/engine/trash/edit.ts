import { randomBytes } from "node:crypto";
import { dirname } from "node:path";
import { type FileEdit, withEdit } from "../../../shared/base/bytes/file-edit.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import { bytesIn, type EditJournal, journalOf, partsOf } from "../../../shared/convert/trash/edit-journal.ts";
import { modifiedNsOf } from "../../base/files/dates.ts";
import { disk, withHandle } from "../../base/files/disk.ts";
import { exists, flushFolder, moveWithoutOverwriting } from "../../base/files/durable.ts";
import { assertUnchanged, fingerprintOf } from "../../base/files/identity.ts";
import { assertFreeSpace } from "../../base/files/space.ts";
import { hiddenFolder } from "../../base/files/workspace.ts";
import { writeFilm } from "./edited-film.ts";
import { type EditEntry, recordPath } from "./record.ts";
import { finishEdit, takeBackEdit } from "./settle-edit.ts";
import { clearAway, openEntry, type Swap } from "./swap.ts";

/** Room for the journal, the edit and its taking back, since a disk that copies on write needs new blocks for each. */
const roomForEdit = ({ spans }: EditJournal): number => 4 * bytesIn(spans) + 1e6;

/** An edit with the fingerprints of its two sides, which differ wherever its bytes lie. */
export type PreparedEdit = { journal: EditJournal; original: string; result: string };

export function prepareEdit(path: string, edit: FileEdit): Promise<PreparedEdit> {
  return disk.read(path, async (film) => {
    const journal = await journalOf(film, edit);
    const marks = { spans: journal.spans, id: randomBytes(6).toString("hex") };
    const [original, result] = [await fingerprintOf(film, marks), await fingerprintOf(withEdit(film, edit), marks)];
    return { journal, original, result };
  });
}

/** Without `dateMs`, the film has the date of the edit. */
export type Editing = Omit<Swap, "result" | "edit"> & { edit: PreparedEdit; dateMs?: number };

/** Edits a film where it lies. Its old bytes are in the trash, and on the disk, before the first new one is written. */
export async function editFilm({ source, edit, dateMs, sidecars, keeper, workspace }: Editing): Promise<void> {
  const { path, stats } = source;
  const { journal } = edit;
  const isWriting = journal.spans.length > 0;
  const assertSafe = async (): Promise<void> => {
    await workspace.assertHeld();
    await assertUnchanged(path, stats);
  };
  if (isWriting) await assertFreeSpace(dirname(path), roomForEdit(journal));
  const oldDateNs = `${await withHandle(path, "r", modifiedNsOf)}`;
  await assertSafe();
  const moves = {
    original: { from: path, to: path, fingerprint: edit.original },
    result: { from: path, to: path, fingerprint: edit.result },
    sidecars,
  };
  const facts = { inode: stats.ino, oldDateNs, dateMs };
  const opened = await openEntry({ ...moves, edit: facts, editBytes: partsOf(journal) }, keeper, workspace);
  const entry: EditEntry = { ...opened, record: { ...opened.record, edit: facts } };
  let mayHaveWritten = false;
  try {
    await flushFolder(hiddenFolder(entry.folder));
    for (const sidecar of sidecars) await moveWithoutOverwriting(sidecar.from, sidecar.to);
    await flushFolder(entry.folder);
    const obstacle =
      isWriting &&
      (await writeFilm(entry, journal, "after", async () => {
        await assertSafe();
        mayHaveWritten = true;
      }));
    if (obstacle) {
      const what = obstacle === "hard-link" ? "was given another hard link" : "was opened or protected by someone else";
      throw new PlayfitError("locked", msg`The file ${what} during the work, so it was not edited; ${step("retry")}.`);
    }
    await finishEdit(entry);
  } catch (error) {
    // If this fails as well, the journal stays for the next run. An edit that is on record already stands.
    if (await exists(recordPath(entry)).catch(() => false))
      await (mayHaveWritten ? takeBackEdit(entry, workspace) : clearAway(entry)).catch(() => {});
    throw error;
  }
}
