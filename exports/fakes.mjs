// The fakes that playfit's own tests use. Those have no types, so fakes.d.mts declares the part that is public.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as arrs from "../tests/fakes/arr.ts";
import * as indexers from "../tests/fakes/prowlarr.ts";

const closable =
  (make) =>
  async (options = {}) => {
    const ends = [];
    const root = options.root ?? mkdtempSync(join(tmpdir(), "playfit-fake-"));
    const fake = await make({ ...options, root, onEnd: (end) => ends.push(end) });
    if (!options.root) ends.push(() => rmSync(root, { recursive: true, force: true }));
    return {
      ...fake,
      async close() {
        for (const end of ends) await end();
      },
    };
  };

export const fakeSonarr = closable(arrs.fakeSonarr);
export const fakeRadarr = closable(arrs.fakeRadarr);
export const fakeProwlarr = closable(indexers.fakeProwlarr);
