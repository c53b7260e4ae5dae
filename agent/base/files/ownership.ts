import type { Stats } from "node:fs";
import { chmod, chown, stat } from "node:fs/promises";
import type { Warning } from "../../../shared/plan/planner/plan.ts";

export const OWNER_NOT_KEPT: Warning = {
  code: "owner-not-kept",
  message: "The new file could not be given the original's owner; run playfit as that user",
};

/** Gives new files another's owner and mode. Only root can give a file away, so it says whether the owner was kept. */
export async function inheritOwnership(
  { uid, gid, mode }: Stats,
  film: string,
  sidecars: readonly string[] = [],
): Promise<boolean> {
  let isKept = true;
  for (const path of [film, ...sidecars]) {
    await chown(path, uid, gid).catch(() => chown(path, -1, gid).catch(() => {}));
    // File systems without modes refuse this, and have nothing to keep.
    await chmod(path, mode & (path === film ? 0o7777 : 0o666)).catch(() => {});
    const now = await stat(path);
    isKept &&= now.uid === uid && now.gid === gid;
  }
  return isKept;
}
