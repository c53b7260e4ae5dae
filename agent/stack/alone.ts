import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { hasCode, PlayfitError } from "../../shared/base/errors.ts";
import { playfitHome } from "../base/config/home.ts";
import { claimWorkspace } from "../base/files/workspace.ts";

/** Two runs at once would each act on the same items, and each have a cap of its own. */
export async function alone<Result>(tool: string, work: () => Promise<Result>): Promise<Result> {
  const folder = join(playfitHome(), "locks");
  await mkdir(folder, { recursive: true });
  const claim = await claimWorkspace(join(folder, tool)).catch((error: unknown) => {
    if (!hasCode(error, "locked")) throw error;
    throw new PlayfitError("locked", `Another run of "${tool}" is under way; wait for it to finish.`);
  });
  try {
    return await work();
  } finally {
    await claim.release();
  }
}
