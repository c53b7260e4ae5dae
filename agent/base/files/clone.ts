import { constants } from "node:fs";
import { chmod, copyFile, rm, statfs } from "node:fs/promises";
import type { FileEdit } from "../../../shared/base/bytes/file-edit.ts";
import { withHandle, writeEdit } from "./disk.ts";
import { macCalls } from "./libc.ts";

/** As Linux's statfs numbers them: Btrfs, XFS, ZFS and bcachefs. */
const WITH_CLONES = [0x9123683e, 0x58465342, 0x2fc12fc1, 0xca451a4e];

/** A guess that writes nothing, for a plan. Only a try tells: XFS and ZFS may have clones off, and a share may have them. */
export async function mayClone(path: string): Promise<boolean> {
  if (process.platform === "darwin") return true;
  return WITH_CLONES.includes(((await statfs(path).catch(() => undefined))?.type ?? 0) >>> 0);
}

/** Gives whether `to` is now a file that shares the blocks of `from`. It never copies them. */
async function tryClone(from: string, to: string): Promise<boolean> {
  const mac = await macCalls();
  if (mac) return mac.clonefile(from, to, 0) === 0;
  try {
    await copyFile(from, to, constants.COPYFILE_FICLONE_FORCE);
    return true;
  } catch {
    await rm(to, { force: true });
    return false;
  }
}

/** For a clone or a copy, which has the mode of its source and so may be read-only. */
export async function editCopy(path: string, edit: FileEdit): Promise<void> {
  // File systems without modes refuse this.
  await chmod(path, 0o600).catch(() => {});
  await withHandle(path, "r+", (file) => writeEdit(file, edit));
}

/** Makes `to` the edited film at the cost of the edit alone. Gives false, and leaves nothing, on a disk without clones. */
export async function tryEditedClone(from: string, to: string, edit: FileEdit): Promise<boolean> {
  if (!(await tryClone(from, to))) return false;
  await editCopy(to, edit);
  return true;
}
