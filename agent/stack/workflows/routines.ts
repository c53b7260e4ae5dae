import type { Routine } from "../routine.ts";

const scheduled = (cron: string | undefined, applies: boolean): Awaited<ReturnType<Routine["schedule"]>> =>
  cron ? { cron, applies } : undefined;

export const WORKFLOW_ROUTINES: Routine[] = [
  {
    name: "janitor",
    schedule: async ({ config: { settings } }) => scheduled(settings.janitorSchedule, settings.janitorApply),
    run: async (stack, apply) => (await import("./janitor.ts")).janitor(stack, { apply }),
  },
  {
    name: "backfill",
    schedule: async ({ config: { settings } }) => scheduled(settings.backfillSchedule, settings.backfillApply),
    run: async (stack, apply) => (await import("./backfill.ts")).backfill(stack, { apply }),
  },
];
