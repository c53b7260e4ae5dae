// The fakes that playfit's own tests use. Those have no types, so fakes.d.mts declares the part that is public.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startArr } from "./fakes/arr.ts";
import { startProwlarr } from "./fakes/prowlarr.ts";

async function fakeArr(app, options) {
  const root = options.root ?? mkdtempSync(join(tmpdir(), "playfit-fake-"));
  const fake = await startArr(app, { ...options, root });
  return {
    ...fake,
    async close() {
      await fake.close();
      if (!options.root) rmSync(root, { recursive: true, force: true });
    },
  };
}

export const fakeSonarr = (options = {}) => fakeArr("sonarr", options);
export const fakeRadarr = (options = {}) => fakeArr("radarr", options);
export const fakeProwlarr = (options = {}) => startProwlarr(options);
