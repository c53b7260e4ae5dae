import { pageOf } from "../../../shared/api/route.ts";
import type { SYNC_ROUTES } from "../../../shared/api/sync.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, key, msg } from "../../../shared/base/text/message.ts";
import { type Suggestion, suggestionsFor } from "../../../shared/stack/sync/suggest/suggestions.ts";
import { configuredDestinations, labelOfDestination } from "../../stack/sync/destination.ts";
import { lastSync } from "../../stack/sync/schedule.ts";
import type { Agent } from "../agent.ts";
import type { Handlers } from "../http/handler.ts";

/** The readers are large, so they are loaded only by an agent that syncs. */
export function syncHandlers({ context }: Agent): Handlers<typeof SYNC_ROUTES> {
  const signal = context.stopping;
  const suggestions = (): Suggestion[] => suggestionsFor(context.config.target, context.config.settings.passthrough);
  return {
    syncStatus() {
      const { settings, arrs } = context.config;
      const last = settings.syncFile && settings.syncMode !== "manual" ? lastSync(context) : undefined;
      return {
        file: settings.syncFile,
        mode: settings.syncMode,
        hours: settings.syncHours,
        suggestions: suggestions().map(({ name, score, reason }) => ({ name, score, reason })),
        instances: configuredDestinations(arrs).map(labelOfDestination),
        last: last && { time: last.time, summary: last.summary, ok: last.ok },
      };
    },
    async syncApply({ body }) {
      const { settings, arrs } = context.config;
      if (!settings.syncFile)
        throw new PlayfitError(
          "not-found",
          msg`There is no sync file; name one as ${key("syncFile")}${inTerminal(" in the config")}.`,
        );
      return (await import("../../stack/sync/apply.ts")).applyFile(settings.syncFile, { ...body, arrs, signal });
    },
    async syncSuggest({ body }) {
      const destinations = configuredDestinations(context.config.arrs);
      return (await import("../../stack/sync/suggest.ts")).applySuggestions(suggestions(), destinations, {
        ...body,
        signal,
      });
    },
    syncSnapshots: async ({ query }) =>
      pageOf(await (await import("../../stack/sync/rollback.ts")).listSnapshots(), query),
    syncRollback: async ({ params, body }) =>
      (await import("../../stack/sync/rollback.ts")).rollBack({
        ...body,
        snapshot: params.id,
        arrs: context.config.arrs,
        signal,
      }),
  };
}
