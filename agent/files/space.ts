import { statfs } from "node:fs/promises";
import { PlayfitError } from "../../shared/errors.ts";
import { formatBytes } from "../../shared/text/units.ts";

const MARGIN = 1.05;

export async function assertFreeSpace(folder: string, bytes: number): Promise<void> {
  const stats = await statfs(folder).catch(() => undefined);
  // Some network and FUSE file systems report no size at all.
  if (!stats || stats.blocks === 0) return;
  const free = stats.bavail * stats.bsize;
  if (free >= bytes * MARGIN) return;
  const sizes = `about ${formatBytes(bytes * MARGIN)} is needed and ${formatBytes(free)} is free`;
  throw new PlayfitError(
    "disk-full",
    `The disk of "${folder}" is too full (${sizes}); free some space and run the command again.`,
  );
}
