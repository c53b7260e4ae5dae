import { existsSync } from "node:fs";
import { describe, test } from "vitest";
import { samplePath } from "./sample-path.ts";

export { samplePath };

/** A suite that needs the sample media. Without them it is skipped. */
export function describeWithSamples(name, suite) {
  if (existsSync(samplePath("media"))) return describe(name, suite);
  const why = `there are no sample media in ${samplePath()}; set PLAYFIT_SAMPLES to their folder`;
  return test(name, ({ skip }) => skip(why));
}
