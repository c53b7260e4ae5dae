import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { hasCode, PlayfitError } from "../../shared/base/errors.ts";
import { playfitHome } from "../base/config/home.ts";
import { claimWorkspace, type Workspace } from "../base/files/workspace.ts";

/** `busy` says who has the lock. */
export async function takeLock(folder: string, name: string, busy: string): Promise<Workspace> {
  await mkdir(folder, { recursive: true });
  return claimWorkspace(join(folder, name)).catch((error: unknown) => {
    throw hasCode(error, "locked") ? new PlayfitError("locked", `${busy}; wait for it to finish.`) : error;
  });
}

/** Two runs at once would each act on the same items, and each have a cap of its own. */
export async function withLock<Result>(tool: string, work: () => Promise<Result>): Promise<Result> {
  const lock = await takeLock(join(playfitHome(), "locks"), tool, `Another run of "${tool}" is under way`);
  return work().finally(() => lock.release());
}
