import { pick } from "es-toolkit";
import { pageOf } from "../../../shared/api/route.ts";
import type { SYNC_ROUTES } from "../../../shared/api/sync.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, key, msg } from "../../../shared/base/text/message.ts";
import { type Suggestion, suggestionsFor } from "../../../shared/stack/sync/suggest/suggestions.ts";
import type { AgentConfig, LiveConfig } from "../../base/config/agent-config.ts";
import type { Database } from "../../base/storage/database.ts";
import { lastRun } from "../../stack/last-run.ts";
import { configuredDestinations, labelOfDestination } from "../../stack/sync/destination.ts";
import { SYNC_RUN_KEY } from "../../stack/sync/schedule.ts";
import type { Handlers } from "../http/handler.ts";

const suggestionsOf = ({ target, settings }: AgentConfig): Suggestion[] => suggestionsFor(target, settings.passthrough);

/** The readers are large, so they are loaded only by an agent that syncs. */
export function syncHandlers(config: LiveConfig, db: Database, signal: AbortSignal): Handlers<typeof SYNC_ROUTES> {
  return {
    syncStatus() {
      const { settings, arrs } = config.current;
      const last = settings.syncFile && settings.syncMode !== "manual" ? lastRun(db, SYNC_RUN_KEY) : undefined;
      return {
        file: settings.syncFile,
        mode: settings.syncMode,
        hours: settings.syncHours,
        suggestions: suggestionsOf(config.current).map(({ name, score, reason }) => ({ name, score, reason })),
        instances: configuredDestinations(arrs).map(labelOfDestination),
        last: last && pick(last, ["time", "summary", "summaryParts", "ok"]),
      };
    },
    async syncApply({ body }) {
      const { settings, arrs } = config.current;
      if (!settings.syncFile)
        throw new PlayfitError(
          "not-found",
          msg`There is no sync file; name one as ${key("syncFile")}${inTerminal(" in the config")}.`,
        );
      return (await import("../../stack/sync/apply.ts")).applyFile(settings.syncFile, { ...body, arrs, signal });
    },
    async syncSuggest({ body }) {
      const { applySuggestions } = await import("../../stack/sync/suggest.ts");
      const destinations = configuredDestinations(config.current.arrs);
      return applySuggestions(suggestionsOf(config.current), destinations, { ...body, signal });
    },
    syncSnapshots: async ({ query }) =>
      pageOf(await (await import("../../stack/sync/rollback.ts")).listSnapshots(), query),
    async syncRollback({ params, body }) {
      const { rollBack } = await import("../../stack/sync/rollback.ts");
      return rollBack({ ...body, snapshot: params.id, arrs: config.current.arrs, signal });
    },
  };
}
