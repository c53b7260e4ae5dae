import type { Stats } from "node:fs";
import { link, lstat, rename, unlink } from "node:fs/promises";
import { dirname } from "node:path";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { withHandle } from "./disk.ts";

// File operations that survive a power cut and never overwrite by accident.

/** exFAT and many network shares have no hard links, and Linux may forbid linking another user's file. */
const NO_HARD_LINKS = ["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EMLINK", "EACCES", "EISDIR", "EINVAL"];

export function statOf(path: string): Promise<Stats | undefined> {
  return lstat(path).catch((error: unknown) => {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  });
}

export const exists = async (path: string): Promise<boolean> => (await statOf(path)) !== undefined;

export function flushFile(path: string): Promise<void> {
  // Windows flushes only through a handle that may write.
  return withHandle(path, process.platform === "win32" ? "r+" : "r", (file) => file.sync());
}

/** Makes a rename in the folder permanent. Windows and some network file systems cannot, and need not. */
export async function flushFolder(folder: string): Promise<void> {
  await withHandle(folder, "r", (handle) => handle.sync()).catch((error: unknown) => {
    if (!hasCode(error, "EISDIR", "EPERM", "EINVAL", "ENOTSUP", "EACCES", "EBADF")) throw error;
  });
}

export async function writeDurably(
  path: string,
  content: string | Uint8Array,
  mode?: number,
  draft = `${path}.new`,
): Promise<void> {
  await withHandle(draft, "w", async (file) => {
    // File systems without modes refuse this.
    if (mode) await file.chmod(mode).catch(() => {});
    await file.writeFile(content);
    await file.sync();
  });
  await rename(draft, path);
  await flushFolder(dirname(path));
}

/** Makes a hard link, or says why none can be had. */
export async function makeLink(from: string, to: string): Promise<"linked" | "no-links" | "other-disk"> {
  try {
    await link(from, to);
  } catch (error) {
    if (hasCode(error, ...NO_HARD_LINKS)) return "no-links";
    if (hasCode(error, "EXDEV")) return "other-disk";
    throw hasCode(error, "EEXIST") ? inTheWay(to) : error;
  }
  // With its link-exdev option, mergerfs makes a symbolic link and reports success. That would keep no bytes.
  if (!(await statOf(to))?.isSymbolicLink()) return "linked";
  await unlink(to);
  return "other-disk";
}

export const tryLink = async (from: string, to: string): Promise<boolean> => (await makeLink(from, to)) === "linked";

export function inTheWay(path: string): PlayfitError {
  return new PlayfitError(
    "exists",
    `"${path}" already exists, and playfit never overwrites another file; move it away first.`,
  );
}

/** A rename that fails where `to` exists. Linking is the one atomic way to get that. */
export async function moveWithoutOverwriting(from: string, to: string): Promise<void> {
  if (await tryLink(from, to)) return unlink(from);
  if (await exists(to)) throw inTheWay(to);
  return rename(from, to);
}
