import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { factsOf, PARTS, RECORDS } from "./offer.ts";
import { RELEASE_ROOT, releaseName } from "./release.ts";

test.each(Object.keys(PARTS))("records the release's %s", async (part) => {
  const folder = join(RECORDS, releaseName());
  const facts = await factsOf(part, RELEASE_ROOT);
  expect(facts).not.toEqual([]);
  mkdirSync(folder, { recursive: true });
  // A release's record never changes.
  writeFileSync(join(folder, `${part}.txt`), `${facts.join("\n")}\n`, { flag: "wx" });
});
