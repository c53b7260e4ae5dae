import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { MUX_ROUTES } from "../../../shared/api/mux.ts";
import { pageOf } from "../../../shared/api/route.ts";
import { muxPlanJson } from "../../../shared/mux/plan-json.ts";
import { nameOf } from "../../../shared/paths/names.ts";
import type { Library } from "../../config/agent-config.ts";
import { BY_NAME, isPassedOver } from "../../files/walk.ts";
import { locateFolder } from "../../library/locate.ts";
import { describeInLibrary, planInLibraries } from "../../mux/in-libraries.ts";
import type { Agent } from "../../serve/agent.ts";
import type { Handlers } from "../handler.ts";

type Entry = { path: string; isFolder: boolean };

async function entriesOf(libraries: readonly Library[], given?: string): Promise<Entry[]> {
  if (!given) return libraries.map(({ root }) => ({ path: root, isFolder: true }));
  const folder = await locateFolder(libraries, given);
  return (await readdir(folder, { withFileTypes: true }))
    .filter((entry) => !isPassedOver(entry.name) && (entry.isDirectory() || entry.isFile()))
    .sort((a, b) => Number(b.isDirectory()) - Number(a.isDirectory()) || BY_NAME.compare(a.name, b.name))
    .map((entry) => ({ path: join(folder, entry.name), isFolder: entry.isDirectory() }));
}

export function muxHandlers({ context, muxes }: Agent): Handlers<typeof MUX_ROUTES> {
  return {
    async folderEntries({ query }) {
      const search = query.search?.toLowerCase() ?? "";
      const entries = await entriesOf(context.config.libraries, query.path);
      return pageOf(
        entries.filter(({ path }) => nameOf(path).toLowerCase().includes(search)),
        query,
      );
    },
    muxInput: async ({ query }) => ({ input: JSON.stringify(await describeInLibrary(context, query.path)) }),
    planMux: async ({ body }) => muxPlanJson(await planInLibraries(context, body.settings)),
    addMux: ({ body }) => muxes.add(body.settings, body.overwrite),
    mux: ({ params }) => muxes.state(params.id),
    cancelMux: ({ params }) => muxes.cancel(params.id),
    undoMux: ({ params }) => muxes.undo(params.id),
  };
}
