import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { hasCode } from "../../../shared/base/errors.ts";
import { writeDurably } from "../../base/files/durable.ts";
import { marksIn } from "../../base/files/identity.ts";
import { hiddenFolder } from "../../base/files/workspace.ts";

// A replaced original waits in `.playfit/trash.<id>/original.kept`, on the film's own disk. The record beside it is
// the swap's journal while it is named `journal.json`, and becomes `record.json` when the swap is complete.
// An edit has the same entry, with `edit.kept` in place of the original: the old and the new bytes of what it changed.

/** A name in the film's folder. A record cannot point outside it. */
const name = z
  .string()
  .regex(/^(?!\.\.?$)[^/\0]+$/)
  .refine((text) => process.platform !== "win32" || !text.includes("\\"));
const file = z.object({ name, fingerprint: z.string() });

const editSchema = z.object({
  inode: z.number(),
  oldDateNs: z.string().regex(/^-?\d+$/),
  /** The date that the edited film is to have. */
  dateMs: z.number().optional(),
  /** The date that it had once the edit was complete. Absent if it never was. */
  leftMs: z.number().optional(),
});

const recordSchema = z.object({
  /** 2 is for an edit, in place or on a clone, which a release that knows only 1 must leave alone. */
  version: z.literal([1, 2]),
  swappedAt: z.iso.datetime(),
  expiresAt: z.iso.datetime(),
  trashDays: z.number().optional(),
  keptByAgent: z.boolean().optional(),
  original: file.extend({ modifiedMs: z.number().optional() }),
  result: file,
  sidecars: z.array(file),
  /** Only where the film itself was edited. */
  edit: editSchema.optional(),
  /** The files that bear the original's stem take the result's, and go back with an undo. */
  carriesCompanions: z.boolean().optional(),
  /** When the original was found to have been written to. From then on it never expires. */
  changedAt: z.iso.datetime().optional(),
  /** The agent has raised its alert about that. */
  isAlerted: z.boolean().optional(),
});

export type SwapRecord = z.output<typeof recordSchema>;
export type RecordedFile = z.output<typeof file>;

/** `state` is the record's file name: a swap under way, one that is complete, or an undo under way. */
export type TrashEntry = { folder: string; path: string; state: "journal" | "record" | "undo"; record: SwapRecord };

export type EditEntry = TrashEntry & { record: { edit: z.output<typeof editSchema> } };

export const isEdit = (entry: TrashEntry): entry is EditEntry => entry.record.edit !== undefined;

export const editIdOf = ({ record }: TrashEntry): string => marksIn(record.result.fingerprint)?.id ?? "";

/** For a result that was renamed. The original of an edit is the same file, so it has that name too. */
export function underName<Entry extends TrashEntry>(entry: Entry, name: string): Entry {
  const { original, result, edit } = entry.record;
  const files = { original: edit ? { ...original, name } : original, result: { ...result, name } };
  return { ...entry, record: { ...entry.record, ...files } };
}

export const recordPath = ({ path, state }: Pick<TrashEntry, "path" | "state">): string => join(path, `${state}.json`);

export const saveRecord = (entry: TrashEntry): Promise<void> =>
  writeDurably(recordPath(entry), JSON.stringify(entry.record, null, 2));

/** Throws where the disk or a permission fails, so that such a trash is not taken for an empty one. */
export async function trashFolders(folder: string): Promise<string[]> {
  const names = await readdir(hiddenFolder(folder)).catch((error: unknown) => {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return [];
    throw error;
  });
  return names.filter((each) => each.startsWith("trash.")).map((each) => join(hiddenFolder(folder), each));
}

/** Nothing for a record that is damaged or from a later version, so that its original is left alone. */
export async function readEntry(folder: string, path: string): Promise<TrashEntry | undefined> {
  for (const state of ["journal", "record", "undo"] as const) {
    const record = await readFile(recordPath({ path, state }), "utf8")
      .then((text) => recordSchema.parse(JSON.parse(text)))
      .catch(() => undefined);
    if (record) return { folder, path, state, record };
  }
  return undefined;
}

/** The newest first. */
export async function trashEntries(folder: string): Promise<TrashEntry[]> {
  const entries = await Promise.all((await trashFolders(folder)).map((path) => readEntry(folder, path)));
  return entries
    .filter((entry) => entry !== undefined)
    .sort((a, b) => b.record.swappedAt.localeCompare(a.record.swappedAt));
}
