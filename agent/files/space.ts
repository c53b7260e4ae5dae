import { statfs } from "node:fs/promises";
import { PlayfitError } from "../../shared/errors.ts";
import { formatBytes } from "../../shared/text/units.ts";

const MARGIN = 1.05;

async function freeSpace(folder: string): Promise<number> {
  const stats = await statfs(folder).catch(() => undefined);
  // Some network and FUSE file systems report no size at all.
  return stats && stats.blocks > 0 ? stats.bavail * stats.bsize : Infinity;
}

/** `reserve` must stay free beside the new file. */
export async function assertFreeSpace(folder: string, bytes: number, reserve = 0): Promise<void> {
  const [free, needed] = [await freeSpace(folder), bytes * MARGIN + reserve];
  if (free >= needed) return;
  const sizes = `about ${formatBytes(needed)} is needed and ${formatBytes(free)} is free`;
  throw new PlayfitError(
    "disk-full",
    `The disk of "${folder}" is too full (${sizes}); free some space and run the command again.`,
  );
}
