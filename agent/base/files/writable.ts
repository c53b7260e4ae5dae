import type { Stats } from "node:fs";
import { access, constants, lstat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { withHandle } from "./disk.ts";
import { tryLink } from "./durable.ts";
import { writerOf } from "./writers.ts";

export type WriteObstacle =
  "hard-link" | "not-a-file" | "read-only" | "special-mode" | "not-owner" | "open-for-writing";

const [OWNER_WRITES, SET_IDS] = [0o200, 0o6000];

export function writeObstacleIn(stats: Stats): WriteObstacle | undefined {
  if (!stats.isFile()) return "not-a-file";
  if (stats.nlink > 1) return "hard-link";
  // Root could write to it all the same, but someone has asked that nobody does.
  if (!(stats.mode & OWNER_WRITES)) return "read-only";
  // A write clears these bits.
  if (stats.mode & SET_IDS) return "special-mode";
  // Only its owner can give a file its old date again.
  const user = process.geteuid?.() ?? 0;
  return user === 0 || user === stats.uid ? undefined : "not-owner";
}

/** Why a film's own bytes may not be written to, if so. It writes nothing, and opens nothing for writing. */
export async function whyNotWritable(path: string): Promise<WriteObstacle | undefined> {
  const stats = await lstat(path);
  const denied = (): WriteObstacle => "read-only";
  const obstacle = writeObstacleIn(stats) ?? (await access(path, constants.W_OK).then(() => undefined, denied));
  if (obstacle) return obstacle;
  // A torrent client holds what it seeds open in this way.
  const { writer } = await withHandle(path, "r", ({ fd }) => writerOf(path, fd, stats));
  return writer && "open-for-writing";
}

/** Some mounts, such as sshfs, count one link for a file that has several. The trial's files stay in `workFolder`. */
export async function hidesLinks(workFolder: string): Promise<boolean> {
  const [first, second] = [join(workFolder, "link-1.part"), join(workFolder, "link-2.part")];
  await writeFile(first, "");
  return (await tryLink(first, second)) && (await lstat(second)).nlink < 2;
}
