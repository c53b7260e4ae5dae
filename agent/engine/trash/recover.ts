import { join } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { claimWorkspace, clearDeadWorkspaces, tidyHiddenFolder } from "../../base/files/workspace.ts";
import { readEntry, type TrashEntry, trashEntries } from "./record.ts";
import { discardEntry, finishSwap, isInPlace, rollBackSwap } from "./swap.ts";

const hasExpired = ({ state, record }: TrashEntry): boolean =>
  state === "record" && Date.parse(record.expiresAt) <= Date.now();

/** Finishes or rolls back whatever a killed run left in a folder, and empties the trash that has expired there. */
export async function recoverFolder(folder: string): Promise<void> {
  const waiting = (await trashEntries(folder)).filter((entry) => entry.state !== "record" || hasExpired(entry));
  for (const { path, record } of waiting) {
    const workspace = await claimWorkspace(join(folder, record.original.name)).catch((error: unknown) => {
      if (hasCode(error, "locked")) return undefined;
      throw error;
    });
    if (!workspace) continue;
    try {
      // Read again under the lock: its owner may have finished in the meantime.
      const entry = await readEntry(folder, path);
      if (entry) await settle(entry);
    } finally {
      await workspace.release();
    }
  }
  await clearDeadWorkspaces(folder);
  await tidyHiddenFolder(folder);
}

async function settle(entry: TrashEntry): Promise<void> {
  if (hasExpired(entry)) return discardEntry(entry);
  if (entry.state === "record") return;
  const resultIsIn = entry.state === "journal" && (await isInPlace(entry, entry.record.result));
  return resultIsIn ? finishSwap(entry) : rollBackSwap(entry);
}
