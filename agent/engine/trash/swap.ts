import { randomBytes } from "node:crypto";
import { rename, rm, stat, unlink, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { type Keeper, termsFrom } from "../../../shared/convert/trash/terms.ts";
import { exists, flushFile, flushFolder, moveWithoutOverwriting, statOf } from "../../base/files/durable.ts";
import { unmarkEditing } from "../../base/files/half-edited.ts";
import { areLinked, assertUnchanged, type FileState, fingerprint, hasFingerprint } from "../../base/files/identity.ts";
import { newOwnerName } from "../../base/files/owner.ts";
import { inheritPrivacy } from "../../base/files/ownership.ts";
import { hiddenFolder, makeFolderLike, type Workspace } from "../../base/files/workspace.ts";
import { carryCompanions } from "./companions.ts";
import { besideFilm, editBytes, keptOriginal, linkIntoTrash, moveToTrash } from "./kept.ts";
import { noteTrashFolder } from "./notes.ts";
import { editIdOf, type RecordedFile, recordPath, type SwapRecord, saveRecord, type TrashEntry } from "./record.ts";

/** A flushed work file on the film's disk, and where it goes. Only an edit's fingerprint is known beforehand. */
export type Move = { from: string; to: string; fingerprint?: string };

export type Swap = {
  /** As it was when the work began. */
  source: FileState;
  result: Move;
  /** For a result that is an edited clone: the fingerprint that tells the original from it. */
  edit?: { original: string };
  sidecars: Move[];
  keeper: Keeper;
  workspace: Workspace;
};

/**
 * Puts the result in the original's place. The journal is on disk before anything moves, and the result is under its
 * name before the original loses its own, so a whole film exists at every moment.
 */
export async function swap({
  source: { path: source, stats },
  result,
  edit,
  sidecars,
  keeper,
  workspace,
}: Swap): Promise<void> {
  const assertSafe = async (): Promise<void> => {
    await workspace.assertHeld();
    await assertUnchanged(source, stats);
  };
  await assertSafe();
  const moves = {
    original: { from: source, to: source, fingerprint: edit?.original },
    result,
    sidecars,
    carriesCompanions: true,
  };
  const entry = await openEntry(moves, keeper, workspace);
  const { folder } = entry;
  try {
    await flushFolder(hiddenFolder(folder));
    await flushFolder(folder);
    for (const sidecar of sidecars) await moveWithoutOverwriting(sidecar.from, sidecar.to);
    await assertSafe();
    if (result.to === source) await replace(source, result.from, entry);
    else await moveWithoutOverwriting(result.from, result.to);
    await finishSwap(entry);
  } catch (error) {
    // If this fails as well, the journal stays for the next run.
    await rollBackSwap(entry).catch(() => {});
    throw error;
  }
}

type Moves = Pick<SwapRecord, "carriesCompanions" | "edit"> & {
  original: Move;
  result: Move;
  sidecars: Move[];
  editBytes?: Uint8Array[];
};

/** Puts a journal in the trash. Each file is fingerprinted at `from`, and recorded under the name of `to`. */
export async function openEntry(
  { original, result, sidecars, editBytes: bytes, ...more }: Moves,
  keeper: Keeper,
  workspace: Workspace,
): Promise<TrashEntry> {
  const recorded = async ({ from, to, fingerprint: known }: Move): Promise<RecordedFile> => ({
    name: basename(to),
    fingerprint: known ?? (await fingerprint(from)),
  });
  const folder = dirname(original.to);
  await noteTrashFolder(folder);
  const now = Date.now();
  const swappedAt = new Date(now).toISOString();
  // The time is taken first, so that a write during the reading counts as a change.
  const { mtimeMs: modifiedMs } = await stat(original.from);
  const entry: TrashEntry = {
    folder,
    path: join(hiddenFolder(folder), `trash.${now}-${randomBytes(4).toString("hex")}`),
    state: "journal",
    record: {
      version: original.fingerprint ? 2 : 1,
      swappedAt,
      ...termsFrom(swappedAt, keeper),
      original: { ...(await recorded(original)), modifiedMs },
      result: await recorded(result),
      sidecars: await Promise.all(sidecars.map(recorded)),
      ...more,
    },
  };
  // The entry is built inside the workspace, so that the trash never holds one without a journal.
  const draft = join(workspace.path, "entry");
  await makeFolderLike(draft);
  if (bytes) {
    const kept = editBytes({ path: draft });
    await writeFile(kept, bytes);
    await inheritPrivacy([original.from], { sidecars: [kept] });
    await flushFile(kept);
  }
  await saveRecord({ ...entry, path: draft });
  await rename(draft, entry.path);
  return entry;
}

async function replace(source: string, replacement: string, entry: TrashEntry): Promise<void> {
  // Without hard links the name is empty for an instant, while both whole files wait in the hidden folder.
  const linked = await linkIntoTrash(source, entry);
  if (!linked) await moveToTrash(source, entry);
  await flushFolder(entry.path);
  await flushFolder(entry.folder);
  await (linked ? rename : moveWithoutOverwriting)(replacement, source);
}

const pathOf = (entry: TrashEntry, file: RecordedFile): string => join(entry.folder, file.name);
export const isInPlace = (entry: TrashEntry, file: RecordedFile): Promise<boolean> =>
  hasFingerprint(pathOf(entry, file), file.fingerprint);

/** For a swap whose result is under its name. */
export async function finishSwap(entry: TrashEntry): Promise<void> {
  const { original, result, carriesCompanions } = entry.record;
  await flushFolder(entry.folder);
  // A file that someone else has put under the old name since is not ours to move.
  if (!(await keptOriginal(entry)) && (await isInPlace(entry, original))) {
    await moveToTrash(pathOf(entry, original), entry);
    await flushFolder(entry.folder);
  }
  if (carriesCompanions) await carryCompanions(entry.folder, original.name, result.name);
  await changeState(entry, "record");
}

export async function changeState<Entry extends TrashEntry>(entry: Entry, state: TrashEntry["state"]): Promise<Entry> {
  await rename(recordPath(entry), recordPath({ ...entry, state }));
  await flushFolder(entry.path);
  return { ...entry, state };
}

/** Brings the original back and removes what the swap added, from any point of a swap or of an earlier try. */
export async function rollBackSwap(entry: TrashEntry): Promise<void> {
  const { original, result } = entry.record;
  const kept = await keptOriginal(entry);
  const home = pathOf(entry, original);
  if (kept) {
    const occupant = await statOf(home);
    if (!occupant) await moveWithoutOverwriting(kept.path, home);
    else if (areLinked(occupant, kept.stats) && (await isInPlace(entry, original))) await unlink(kept.path);
    else if (result.name === original.name && (await isInPlace(entry, result))) await rename(kept.path, home);
    // Another file has taken the name, so the original stays in the trash.
    else return void (await changeState(entry, "record"));
    await flushFolder(entry.folder);
  }
  await clearAway(entry, kept !== undefined);
}

/** Removes what a swap or an edit added, and then its entry. The original must be back. */
export async function clearAway(entry: TrashEntry, wasInTrash = false): Promise<void> {
  const { original, result, sidecars, carriesCompanions, edit } = entry.record;
  const home = pathOf(entry, original);
  if (edit) await unmarkEditing(editIdOf(entry), entry.folder);
  // The result goes only where a film remains under the old name.
  const added = result.name !== original.name && (await exists(home)) ? [result, ...sidecars] : sidecars;
  for (const file of added) if (await isInPlace(entry, file)) await unlink(pathOf(entry, file));
  const mayHaveCarried = carriesCompanions && (wasInTrash || entry.state === "undo");
  if (mayHaveCarried && (await exists(home))) await carryCompanions(entry.folder, result.name, original.name);
  await flushFolder(entry.folder);
  await discardEntry(entry);
}

/** The entry first loses its name, so that a removal cut short is cleared as a dead run's work. */
export async function discardEntry(entry: TrashEntry): Promise<void> {
  await rm(besideFilm(entry), { force: true });
  const doomed = join(hiddenFolder(entry.folder), `work.discarded.${newOwnerName()}`);
  await rename(entry.path, doomed);
  await rm(doomed, { recursive: true, force: true });
}
