import { createHash } from "node:crypto";
import type { Stats } from "node:fs";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import { disk } from "./disk.ts";
import { statOf } from "./durable.ts";

/** A file as it was when it was looked at. */
export type FileState = { path: string; stats: Stats };

const SAMPLE_BYTES = 256 * 1024;

/** Tells one film from another by content, so that it holds across a rename, a new timestamp or a move between disks. */
export function fingerprint(path: string): Promise<string> {
  return disk.read(path, async (source) => {
    const hash = createHash("sha256");
    const last = Math.max(source.size - SAMPLE_BYTES, 0);
    for (const offset of [0, Math.floor(last / 2), last]) hash.update(await source.read(offset, SAMPLE_BYTES));
    return `${source.size}-${hash.digest("hex").slice(0, 32)}`;
  });
}

export async function hasFingerprint(path: string, wanted: string): Promise<boolean> {
  const stats = await statOf(path);
  return stats?.isFile() === true && wanted.startsWith(`${stats.size}-`) && (await fingerprint(path)) === wanted;
}

export async function assertUnchanged(path: string, before: Stats): Promise<void> {
  const now = await statOf(path);
  if (now?.ino === before.ino && now.size === before.size && now.mtimeMs === before.mtimeMs) return;
  const message = msg`The file was changed, replaced or removed during the work, so the result was discarded; ${step("retry")}.`;
  throw new PlayfitError("source-changed", message);
}
