import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { useBrowser } from "../browser/visitor.ts";
import { KINDS, RELEASES } from "./kinds.ts";

const visit = useBrowser();
const stored = readdirSync(RELEASES).flatMap((release) =>
  readdirSync(join(RELEASES, release)).map((kind) => [kind, release]),
);

test.each(stored)("the %s data of %s opens whole", (kind, release) =>
  KINDS[kind].open(join(RELEASES, release, kind), visit),
);
