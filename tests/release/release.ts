import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT } from "../support/cli.ts";

/** The built clone that `npm run store-release` runs. */
export const RELEASE_ROOT = resolve(process.env.PLAYFIT_RELEASE || ROOT);

export const manifestOf = (root) => JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** The commit is part of the name, since several releases may carry one version. */
export function releaseName() {
  const git = (...args) => execFileSync("git", args, { cwd: RELEASE_ROOT, encoding: "utf8" }).trim();
  if (git("status", "--porcelain", "--", ".", ":!tests"))
    throw new Error(`Commit the changes in ${RELEASE_ROOT} first.`);
  return `${manifestOf(RELEASE_ROOT).version}-${git("rev-parse", "--short=7", "HEAD")}`;
}
