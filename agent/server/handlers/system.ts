import { attempt } from "es-toolkit";
import { version } from "../../../package.json" with { type: "json" };
import { openApiDocument } from "../../../shared/api/openapi.ts";
import { pageOf } from "../../../shared/api/route.ts";
import type { SYSTEM_ROUTES } from "../../../shared/api/system.ts";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import { loggedDays, readLog } from "../../base/log/log-files.ts";
import type { Database } from "../../base/storage/database.ts";
import { describeHardware } from "../../engine/ffmpeg/inventory.ts";
import { isPerson } from "../auth/access.ts";
import type { Endpoint } from "../http/address.ts";
import { httpsMode } from "../http/certificate.ts";
import type { Handlers } from "../http/handler.ts";
import { changeSettings, type SettingsOwner, settingsView } from "../settings.ts";

function refusePlainRequest(): never {
  throw new PlayfitError("bad-request", "This is a WebSocket; behind a proxy, pass the Upgrade header on.");
}

export function systemHandlers(
  parts: SettingsOwner & { db: Database; tools: Tools; endpoint: Endpoint },
): Handlers<typeof SYSTEM_ROUTES> {
  const { config, tools, endpoint } = parts;
  return {
    health() {
      // Anyone may ask, so the path is left to the log.
      if (hasCode(attempt(() => parts.db.checkIfQuick())[0], "database-damaged"))
        throw new PlayfitError(
          "database-damaged",
          "The database playfit.db is damaged; the agent's log has the way out.",
        );
      return { status: "ok", version };
    },
    openapi: () => openApiDocument(version, config.current.settings.urlBase),
    events: refusePlainRequest,
    lend: refusePlainRequest,
    hardware: () => describeHardware(tools.ffmpeg),
    https: () => ({ mode: httpsMode(config.current.settings), authority: endpoint.authority ?? null }),
    async logs({ query }) {
      const days = await loggedDays();
      const day = query.day ?? days[0];
      return { ...pageOf(day ? await readLog(day, query) : [], query), days };
    },
    settings: () => settingsView(config.current),
    async saveSettings({ body, credential }) {
      await changeSettings(parts, () => body, isPerson(credential));
      return settingsView(config.current);
    },
  };
}
