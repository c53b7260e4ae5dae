import { expect, onTestFinished, vi } from "vitest";
import { agentConfigFrom } from "../../agent/base/config/agent-config.ts";
import { Database } from "../../agent/base/storage/database.ts";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { tempFolder } from "../support/cli.ts";

export const RELEASE = "Show.S01E01.1080p.WEB-GRP";

export const importFailed = (path = `/downloads/tv/${RELEASE}`, app = "Sonarr") =>
  `2026-02-03 14:03:54.3|Error|DownloadedEpisodesImportService|Import failed, path does not exist or is not accessible by ${app}: ${path}. Ensure the path exists and the user running ${app} has the correct permissions to access this file/folder`;

export const SPLIT_STACK = `# My stack
services:
  sonarr:
    image: lscr.io/linuxserver/sonarr:latest   # pinned soon
    volumes:
      - ./sonarr:/config
      - /srv/data/tv:/tv # the shows
      - /srv/data/torrents:/torrents

  # Downloads
  qbittorrent:
    image: lscr.io/linuxserver/qbittorrent
    volumes:
      - "/srv/data/torrents:/downloads"
`;

/** An Arr with qBittorrent as its client, which has in /data/torrents what the client has in /downloads. */
export async function mismatchedArr({
  app = "sonarr",
  disk = [`/data/torrents/tv/${RELEASE}/episode.mkv`],
  client,
  ...options
} = {}) {
  const arr = await (app === "sonarr" ? fakeSonarr : fakeRadarr)({
    root: tempFolder(),
    remoteRoot: "/data/media/tv",
    ...options,
  });
  arr.disk.push(...disk);
  arr.addDownloadClient("qBittorrent", client);
  onTestFinished(() => expect(arr.violations).toEqual([]));
  return arr;
}

/** `alerts` collects what an agent would send. */
export async function stackWith(arrs, settings = {}) {
  vi.stubEnv("PLAYFIT_HOME", tempFolder());
  const arr = Object.fromEntries(Object.entries(arrs).map(([name, { url, apiKey }]) => [name, { url, apiKey }]));
  const layer = { origin: "config", folder: ".", values: { arr, ...settings }, place: (path) => path.join(".") };
  const [db, alerts] = [Database.inMemory(), []];
  onTestFinished(() => {
    db.close();
    vi.unstubAllEnvs();
  });
  const raise = (kind, title, message) => alerts.push({ kind, title, message });
  return { config: await agentConfigFrom([layer]), db, actor: "test", alerts, raise };
}
