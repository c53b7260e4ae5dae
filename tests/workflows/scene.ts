import { expect, onTestFinished } from "vitest";
import { agentConfigFrom } from "../../agent/base/config/agent-config.ts";
import { Database } from "../../agent/base/storage/database.ts";
import { auditLog } from "../../agent/stack/audit.ts";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { arrVariables } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { ownHome } from "../sync/arrs.ts";

/** A Sonarr with one series and a Radarr with one film. The test fails if either is used against its rules. */
export async function arrs(options = {}, sonarrOptions = {}) {
  const common = { commandDelayMs: 0, ...options };
  const sonarr = await fakeSonarr({ root: tempFolder(), ...common, ...sonarrOptions });
  const radarr = await fakeRadarr({ root: tempFolder(), ...common });
  onTestFinished(() => expect([...sonarr.violations, ...radarr.violations]).toEqual([]));
  const [series, film] = [sonarr.addTitle(), radarr.addTitle({ title: "Night Ferry", year: 2021 })];
  const env = { ...arrVariables(sonarr), ...arrVariables(radarr, "RADARR") };
  return { sonarr, radarr, series, film, env };
}

export const entryOf = ({ url, apiKey }) => ({ url, apiKey });

/** The same, with a stack in this process. `settings` are as the config has them. */
export async function scene(settings = {}, ...options) {
  const [folder, fakes, db] = [ownHome(), await arrs(...options), Database.inMemory()];
  const arr = { sonarr: entryOf(fakes.sonarr), radarr: entryOf(fakes.radarr), ...settings.arr };
  const values = { backfill_pause: 0, ...settings, arr };
  const config = await agentConfigFrom([{ origin: "config", folder, values, place: (path) => path.join(".") }]);
  const audit = () => auditLog(db, { limit: 1000, offset: 0 }).items.reverse();
  return { ...fakes, stack: { config, db, actor: "test" }, audit };
}

export const statusesOf = (items) => items.map(({ status }) => status);

export const blocked = (...files) => ({
  status: "completed",
  sizeleft: 0,
  trackedDownloadStatus: "warning",
  trackedDownloadState: "importBlocked",
  statusMessages: [
    { title: "One or more episodes expected in this release were not imported or missing", messages: [] },
    ...files.map((message, at) => ({ title: `${at}.mkv`, messages: [message] })),
  ],
});
export const FAILED = { status: "failed", errorMessage: "Unpacking failed" };
export const STALLED = { status: "warning", errorMessage: "The download is stalled with no connections" };

export const X265 = {
  name: "x265",
  score: -10_000,
  specifications: [{ implementation: "ReleaseTitle", value: "[xh]265" }],
};
