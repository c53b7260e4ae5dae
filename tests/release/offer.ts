import { fileURLToPath } from "node:url";
import { commands, devices, variables } from "./command-line.ts";
import { exported, settings } from "./package.ts";
import { mcp, routes } from "./served.ts";

export const RECORDS = fileURLToPath(new URL("./records", import.meta.url));

/** Each reads one part of what the build in a folder offers, as facts of a line each. */
export const PARTS = { commands, settings, variables, devices, routes, mcp, exports: exported };

export const factsOf = async (part, root) => [...new Set(await PARTS[part](root))].sort();

/** What would break a user of the release: a fact that is gone, or a new demand on a request that it could make. */
export function breaks(recorded, facts) {
  const [before, now] = [new Set(recorded), new Set(facts)];
  const isDemand = (fact) => fact.endsWith(" required");
  const isOfOldRequest = (demand) => {
    const request = demand.replace(/[. ][^. ]+ required$/, "");
    return recorded.some((fact) => fact === request || fact.startsWith(`${request} `));
  };
  return [
    ...recorded.filter((fact) => !isDemand(fact) && !now.has(fact)).map((fact) => `gone: ${fact}`),
    ...facts
      .filter((fact) => isDemand(fact) && !before.has(fact) && isOfOldRequest(fact))
      .map((fact) => `new: ${fact}`),
  ];
}
