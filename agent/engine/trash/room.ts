import { stat } from "node:fs/promises";
import { sumBy } from "es-toolkit";
import { toMakeRoom } from "../../../shared/convert/trash/choose.ts";
import { spaceOf } from "../../base/files/space.ts";
import type { Swept } from "./expiry.ts";
import { notedFolders } from "./notes.ts";
import { deleteOriginal, type Original } from "./originals.ts";
import { surveyTrash, type TrashRules } from "./survey.ts";

const BLOCK_BYTES = 512;

/** By disk, the free space that the last originals should have brought, where a snapshot still holds on to them. */
const awaited = new Map<number, number>();

/** One with another hard link frees nothing. Some shares count no blocks. */
function bytesFreedBy({ file: { stats }, bytes }: Original): number {
  if (stats.nlink > 1) return 0;
  // Its blocks would count those that it shares with a clone.
  return bytes < stats.size ? bytes : stats.blocks * BLOCK_BYTES || stats.size;
}

/** `tooLittle` is what the disk's trash could free, where that was too little and so all of it stayed. */
type Room = Swept & { tooLittle: number };

/** Gives up the oldest originals on a folder's disk, if that leaves `needed` bytes free there. */
export async function makeRoom(folder: string, needed: number, rules: TrashRules): Promise<Room> {
  const swept: Room = { deleted: [], changed: [], tooLittle: 0 };
  const [{ free }, { dev }] = await Promise.all([spaceOf(folder), stat(folder)]);
  if (free < (awaited.get(dev) ?? 0)) return swept;
  awaited.delete(dev);
  if (free >= needed) return swept;
  const { originals } = await surveyTrash(await notedFolders(), rules);
  const here = originals
    .filter(({ file }) => file.stats.dev === dev)
    .map((each) => ({ ...each, frees: bytesFreedBy(each) }));
  const most = sumBy(here, ({ frees, isChanged }) => (isChanged ? 0 : frees));
  if (free + most < needed) return { ...swept, tooLittle: most };
  for (const original of toMakeRoom(here, needed - free)) {
    const outcome = await deleteOriginal(original.entry, "low-disk").catch(() => "busy" as const);
    if (outcome !== "busy") swept[outcome].push(original);
    // Without this one, the rest would not be enough.
    if (outcome !== "deleted") break;
  }
  const expected = free + sumBy(swept.deleted, bytesFreedBy) / 2;
  if (swept.deleted.length > 0 && (await spaceOf(folder)).free < expected) awaited.set(dev, expected);
  return swept;
}
