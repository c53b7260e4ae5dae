import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, test } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));
const folder = resolve(root, process.env.PLAYFIT_SAMPLES || "../shared");

export const samplePath = (...names) => resolve(folder, ...names);

/** A suite that needs the sample media. Without them it is skipped, unless PLAYFIT_REQUIRE_SAMPLES makes that a failure. */
export function describeWithSamples(name, suite) {
  if (existsSync(samplePath("media"))) return describe(name, suite);
  const why = `there are no sample media in ${folder}; set PLAYFIT_SAMPLES to their folder`;
  return test(name, ({ skip }) => {
    if (process.env.PLAYFIT_REQUIRE_SAMPLES) throw new Error(why);
    skip(why);
  });
}
