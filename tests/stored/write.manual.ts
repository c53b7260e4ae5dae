import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useBrowser } from "../browser/visitor.ts";
import { RELEASE_ROOT, releaseName } from "../release/release.ts";
import { tempFolder } from "../support/cli.ts";
import { KINDS, RELEASES } from "./kinds.ts";

const visit = useBrowser();

test.each(Object.keys(KINDS))("stores the release's %s data", async (kind) => {
  const [written, kept] = [tempFolder(), join(RELEASES, releaseName(), kind)];
  expect(existsSync(kept), "a release's files never change").toBe(false);
  await KINDS[kind].write(written, visit);
  const withLocalPaths = readdirSync(written, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((file) => [tmpdir(), RELEASE_ROOT].some((folder) => readFileSync(file).includes(folder)));
  expect(withLocalPaths).toEqual([]);
  cpSync(written, kept, { recursive: true });
});
