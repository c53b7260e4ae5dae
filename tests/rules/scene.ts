import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { agentConfigFrom } from "../../agent/base/config/agent-config.ts";
import { readSources } from "../../agent/base/config/load.ts";
import { Database } from "../../agent/base/storage/database.ts";
import { auditLog } from "../../agent/stack/audit.ts";
import { runRules } from "../../agent/stack/rules/run.ts";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { fakeSeerr } from "../fakes/seerr.ts";
import { agentBox } from "../support/agent.ts";
import { DAY, fileOf } from "./files.ts";

export const daysAgo = (days) => Date.now() - days * DAY;

export const serviceLine = (name, { url, apiKey }) => `  ${name}: { base_url: "${url}", api_key: ${apiKey} }\n`;

/** Four services. playfit's config names the first three, and the file of rules names Seerr. */
export async function rulesScene() {
  const box = agentBox();
  const options = { root: box.dir, expectsDeletes: true };
  const services = {
    radarr: await fakeRadarr({ ...options, remoteRoot: "/films" }),
    sonarr: await fakeSonarr(options),
    jellyfin: await fakeJellyfin(),
    seerr: await fakeSeerr(),
  };
  const { radarr, sonarr, jellyfin, seerr } = services;
  onTestFinished(() => expect(Object.values(services).flatMap(({ violations }) => violations)).toEqual([]));
  const file = join(box.home, "rules.yml");
  const write = (rules, more = "") =>
    writeFileSync(file, fileOf(rules, `services:\n${serviceLine("jellyseerr", seerr)}${more}`));
  box.configure(`rules_file = "rules.yml"
    arr.radarr = { url = "${radarr.url}", api_key = "${radarr.apiKey}", path_map = { "/films" = '${box.dir}' } }
    arr.sonarr = { url = "${sonarr.url}", api_key = "${sonarr.apiKey}" }
    media_servers.jellyfin = { url = "${jellyfin.url}", token = "${jellyfin.token}" }`);

  async function put(arr, title, name, make = (path) => writeFileSync(path, "x".repeat(5000))) {
    mkdirSync(dirname(join(title.dir, name)), { recursive: true });
    await make(join(title.dir, name));
    await arr.importFile(title, name);
    return join(title.dir, name);
  }

  async function addFilm(title, fields = {}, make?) {
    const row = radarr.addTitle({ title, year: 2001, added: daysAgo(400), ...fields });
    return Object.assign(row, { tmdbId: radarr.catalogueIdOf(row), file: await put(radarr, row, "Film.mkv", make) });
  }

  async function addSeries(title, episodes, fields = {}, make?) {
    const row = sonarr.addTitle({ title, year: 2001, added: daysAgo(400), ...fields });
    const files = [];
    for (const name of episodes) files.push(await put(sonarr, row, `Show.${name}.mkv`, make));
    return Object.assign(row, { tvdbId: sonarr.catalogueIdOf(row), files });
  }

  const writes = () => Object.values(services).flatMap((each) => each.writes());
  return { ...services, box, file, write, addFilm, addSeries, writes };
}

/** The same, with the rules run inside the test's own process. */
export async function ownScene() {
  const scene = await rulesScene();
  vi.stubEnv("PLAYFIT_HOME", scene.box.home);
  const db = await Database.open();
  onTestFinished(() => {
    db.close();
    vi.unstubAllEnvs();
  });
  const stackWith = async (flags = {}) => ({
    config: await agentConfigFrom(await readSources(flags)),
    db,
    actor: "test",
  });
  return {
    ...scene,
    stackWith,
    run: async (request = {}, flags?) => runRules(await stackWith(flags), { apply: false, ...request }),
    audit: () => auditLog(db, { limit: 100, offset: 0 }).items.reverse(),
  };
}

export const fates = ({ items }) =>
  Object.fromEntries(items.map(({ title, action, status }) => [title.replace(" (2001)", ""), `${action} ${status}`]));
