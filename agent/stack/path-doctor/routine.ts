import type { Routine } from "../routine.ts";
import { connectedOf } from "../stack.ts";

const EVERY_MINUTES = 15;

/** Its first turn is a whole period after `start`, when services that came up together have their mounts. */
export function usualSchedule(start: Date): string {
  return `${(start.getMinutes() + EVERY_MINUTES - 1) % EVERY_MINUTES}-59/${EVERY_MINUTES} * * * *`;
}

const STARTED = new Date();

export const PATH_ROUTINES: Routine[] = [
  {
    name: "paths",
    async schedule(stack) {
      const { pathsWatch, pathsSchedule, pathsApply } = stack.config.settings;
      if (!pathsWatch || connectedOf(stack, ["sonarr", "radarr"]).length === 0) return undefined;
      return { cron: pathsSchedule ?? usualSchedule(STARTED), applies: pathsApply };
    },
    run: async (stack, apply) => (await import("./watch.ts")).watchImports(stack, apply),
  },
];
