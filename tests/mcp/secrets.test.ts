import { expect, test } from "vitest";
import { stackWithin } from "../../agent/server/mcp/grant.ts";
import { auditEntryOf, shownOf } from "../../agent/server/mcp/secrets.ts";
import { checkPaths } from "../../agent/stack/path-doctor/check.ts";
import { explainRelease } from "../../agent/stack/workflows/explain.ts";
import { mismatchedArr, stackWith } from "../path-doctor/scene.ts";

test.each([
  [{ protectedTrackers: ["https://pt.example/hunter2/announce"] }, { protectedTrackers: ["https://pt.example"] }],
  [{ protectedTrackers: ["pt.example:81/hunter2/announce"] }, { protectedTrackers: ["pt.example:81"] }],
  [
    { files: [{ text: "a: b", env: "DB_PASS=hunter2" }] },
    { files: [{ text: "(4 characters)", env: "(15 characters)" }] },
  ],
  [{ message: "Cookie: hunter2" }, { message: "(15 characters)" }],
  [
    { path: "/films/A.Film.2020/a.mkv", apply: true },
    { path: "/films/A.Film.2020/a.mkv", apply: true },
  ],
])("of a call with %j, the audit log keeps %j", (input, details) => {
  expect(auditEntryOf("any", input).details).toEqual(details);
});

test("an indexer's settings are hidden whatever their names, and a format's patterns are not", () => {
  const fieldsOf = (settings) => Object.entries(settings).map(([name, value]) => ({ name, value, privacy: "normal" }));
  const open = { baseUrl: "https://pt.example/", minimumSeeders: 1, categories: [5000] };
  const indexer = { fields: fieldsOf({ ...open, mamId: "hunter2", rss_key: "hunter2", pid: "hunter2" }) };
  expect(JSON.stringify([shownOf(indexer), shownOf([indexer])])).not.toContain("hunter2");
  const harmless = [{ fields: fieldsOf(open) }, { specifications: [{ fields: fieldsOf({ value: "[xh]265" }) }] }];
  expect(shownOf(harmless)).toEqual(harmless);
});

const tiedTo = (stack, name) => stackWithin(stack, { name: "guest", scope: "read", instances: [name] });

test("a token that is tied to Prowlarr is not served from the sync file", async () => {
  const sonarr = await mismatchedArr();
  const stack = await stackWith({ sonarr, prowlarr: sonarr }, { sync_file: "sync.yml" });
  await expect(explainRelease(tiedTo(stack, "prowlarr"), { title: "Film.2020.1080p.WEB-DL" })).rejects.toThrow(
    /No Sonarr or Radarr/,
  );
});

test("a tied token is not shown the folders of a download client that may be another instance's", async () => {
  const sonarr = await mismatchedArr();
  const stack = await stackWith({ sonarr }, { download_clients: { qbittorrent: { url: sonarr.url } } });
  expect(await checkPaths(tiedTo(stack, "sonarr"), {})).toMatchObject({ unread: ["qBittorrent"], failures: [] });
});
