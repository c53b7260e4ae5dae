import { basename, dirname, join, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { exists, writeDurably } from "../../base/files/durable.ts";
import { hasFingerprint } from "../../base/files/identity.ts";
import { claimWorkspace } from "../../base/files/workspace.ts";
import { keptOriginal, recordPath, type TrashEntry, trashEntries } from "./record.ts";
import { recoverFolder } from "./recover.ts";
import { changeState, isInPlace, rollBackSwap } from "./swap.ts";

export type Undone = {
  restored: string;
  /** The result, where it had been changed since and so was not removed. */
  kept?: string;
};

/** The last swap that `path` took part in: by its old name, its new name, or its content if it was renamed since. */
export async function lastSwapOf(path: string): Promise<TrashEntry | undefined> {
  const name = basename(path);
  for (const entry of await trashEntries(dirname(path))) {
    const { original, result } = entry.record;
    if (original.name === name || result.name === name) return entry;
    if (!(await isInPlace(entry, result)) && (await hasFingerprint(path, result.fingerprint))) {
      return { ...entry, record: { ...entry.record, result: { ...result, name } } };
    }
  }
  return undefined;
}

export async function undo(given: string): Promise<Undone> {
  const path = resolve(given);
  const folder = dirname(path);
  const interrupted = await lastSwapOf(path);
  await recoverFolder(folder);
  if (interrupted?.state === "undo" && !(await exists(interrupted.path))) {
    return { restored: join(folder, interrupted.record.original.name) };
  }
  const found = await lastSwapOf(path);
  if (!found) {
    throw new PlayfitError(
      "nothing-to-undo",
      "The trash has no original of it; only in-place work can be undone, until the trash expires.",
    );
  }
  const workspace = await claimWorkspace(join(folder, found.record.original.name));
  try {
    const { original, result } = found.record;
    const restored = join(folder, original.name);
    const converted = join(folder, result.name);
    await assertRestorable(found, restored);
    await writeDurably(recordPath(found), JSON.stringify(found.record, null, 2));
    await rollBackSwap(await changeState(found, "undo"));
    return { restored, kept: converted !== restored && (await exists(converted)) ? converted : undefined };
  } finally {
    await workspace.release();
  }
}

async function assertRestorable(entry: TrashEntry, restored: string): Promise<void> {
  const { original, result } = entry.record;
  if (!(await hasFingerprint(keptOriginal(entry), original.fingerprint))) {
    throw new PlayfitError(
      "nothing-to-undo",
      `The original in the trash is missing or was changed; look in "${entry.path}".`,
    );
  }
  const isOurs = result.name === original.name && (await isInPlace(entry, result));
  if (!isOurs && (await exists(restored))) {
    throw new PlayfitError(
      "exists",
      `"${restored}" is not the file that playfit wrote, so it is not overwritten; move it away and undo again.`,
    );
  }
}
