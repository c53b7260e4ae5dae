import { statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { exists } from "./durable.ts";

/** A result's size is only an estimate. */
export const roomFor = (bytes: number): number => bytes * 1.05;

export async function spaceOf(folder: string): Promise<{ free: number; total: number }> {
  const stats = await statfs(folder).catch(() => undefined);
  // A mirror's folder is made only when the work begins.
  if (!stats && dirname(folder) !== folder && !(await exists(folder).catch(() => true)))
    return spaceOf(dirname(folder));
  // Some network and FUSE file systems report no size at all.
  if (!stats || stats.blocks === 0) return { free: Infinity, total: Infinity };
  return { free: stats.bavail * stats.bsize, total: stats.blocks * stats.bsize };
}

export async function assertFreeSpace(folder: string, bytes: number): Promise<void> {
  const { free } = await spaceOf(folder);
  if (free >= roomFor(bytes)) return;
  const sizes = `about ${formatBytes(roomFor(bytes))} is needed and ${formatBytes(free)} is free`;
  throw new PlayfitError(
    "disk-full",
    msg`The disk of "${folder}" is too full (${sizes}); free some space and ${step("retry")}.`,
  );
}
