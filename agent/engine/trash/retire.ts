import type { Stats } from "node:fs";
import { copyFile, rename, unlink } from "node:fs/promises";
import { dirname, join } from "node:path";
import { flushFile, tryLink } from "../../base/files/durable.ts";
import { assertUnchanged } from "../../base/files/identity.ts";
import { claimWorkspace } from "../../base/files/workspace.ts";
import { noteTrashFolder } from "./expiry.ts";
import { keptOriginal } from "./record.ts";
import { finishSwap, openEntry } from "./swap.ts";

export type Retirement = {
  source: string;
  /** The source as it was when it was probed. */
  sourceStats: Stats;
  /** The verified file that was made from it, already in its place. */
  successor: string;
  /** Where an undo brings it back, if not to where it was. */
  home?: string;
  trashDays: number;
};

/** Moves a source to the trash once a new file has been written from it. */
export async function retire({ source, sourceStats, successor, home = source, trashDays }: Retirement): Promise<void> {
  const workspace = await claimWorkspace(home);
  try {
    const duplicate = home === source ? undefined : join(workspace.path, "original.part");
    if (duplicate && !(await tryLink(source, duplicate))) {
      await copyFile(source, duplicate);
      await flushFile(duplicate).catch(() => {});
    }
    await assertUnchanged(source, sourceStats);
    // A record names only files of its own folder, so an undo leaves a successor elsewhere alone.
    const result = { from: successor, to: dirname(successor) === dirname(home) ? successor : home };
    await noteTrashFolder(dirname(home));
    const entry = await openEntry({ original: { from: source, to: home }, result, sidecars: [] }, trashDays, workspace);
    if (duplicate) await rename(duplicate, keptOriginal(entry));
    await finishSwap(entry);
    if (duplicate) await unlink(source);
  } finally {
    await workspace.release();
  }
}
