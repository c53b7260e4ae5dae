import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { MUX_ROUTES } from "../../../shared/api/mux.ts";
import { pageOf } from "../../../shared/api/route.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { muxPlanJson } from "../../../shared/convert/mux/plan-json.ts";
import type { Library } from "../../base/config/agent-config.ts";
import { BY_NAME, isPassedOver } from "../../base/files/walk.ts";
import { describeInLibrary, planInLibraries } from "../../jobs/muxes/in-libraries.ts";
import { locateFolder } from "../../library/locate.ts";
import type { Agent } from "../agent.ts";
import type { Handlers } from "../http/handler.ts";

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
