import { execFileSync } from "node:child_process";
import { onTestFinished } from "vitest";

export const isRoot = process.getuid?.() === 0;

/** Root ignores file modes, so it gives up that power for the run. */
export const OBEYING_MODES = { prefix: isRoot ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : [] };

/** Turns the folder into a real disk of this size. Gives false where mounting is not allowed. */
export function mountSmallDisk(folder, size) {
  try {
    execFileSync("mount", ["-t", "tmpfs", "-o", `size=${size}`, "none", folder], { stdio: "ignore" });
  } catch {
    return false;
  }
  onTestFinished(() => execFileSync("umount", [folder]));
  return true;
}
