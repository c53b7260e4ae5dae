import { expect, test } from "vitest";
import { diagnoseOffline } from "../../shared/stack/path-doctor/diagnose.ts";
import { complaintsIn } from "../../shared/stack/path-doctor/messages.ts";
import { importFailed, SPLIT_STACK } from "./scene.ts";

const SERVICE = "Import failed, path does not exist or is not accessible by Radarr: Z:\\done\\Film.";

test.each([
  [importFailed("/dl/Mr. Robot [x]"), "path-missing", "/dl/Mr. Robot [x]"],
  ["Import failed, path does not exist or is not accessible by Sonarr: /dl/a.mkv", "path-missing", "/dl/a.mkv"],
  [JSON.stringify({ message: importFailed("D:\\dl\\a"), level: "error" }), "path-missing", "D:\\dl\\a"],
  [`> ${importFailed("/dl/a").replace("is not", "is\r\n> not")}`, "path-missing", "/dl/a"],
  [`${SERVICE} Unable to find a volume mounted for the path. If you're using`, "network-drive", "Z:\\done\\Film"],
  [`${SERVICE} It’s recommended to avoid mapped network drives when running`, "network-drive", "Z:\\done\\Film"],
  [
    "You are using docker; download client My qBit places downloads in /dl/tv but this directory does not appear to exist inside the container. Review",
    "path-missing",
    "/dl/tv",
  ],
  [
    "Remote download client SABnzbd reported files in /dl/a but this directory does not appear to exist. Likely",
    "path-missing",
    "/dl/a",
  ],
  [
    "Download client NZBGet places downloads in /dl but Radarr cannot see this directory. You may",
    "path-missing",
    "/dl",
  ],
  [
    "Remote download client qBittorrent places downloads in D:\\dl but this is not a valid ubuntu path. Review",
    "path-foreign",
    "D:\\dl",
  ],
  [
    "[Warn] x: [\\\\nas\\dl\\a [GRP]] is not a valid local path. You may need a Remote Path Mapping.",
    "path-foreign",
    "\\\\nas\\dl\\a [GRP]",
  ],
  ["No files found are eligible for import in /dl/a", "nothing-to-import", "/dl/a"],
  [
    "Download client SABnzbd places downloads in the root folder /tv. You should not download to a root folder.",
    "downloads-in-root",
    "/tv",
  ],
  ["Radarr can see but not access downloaded movie /dl/a.mkv. Likely permissions error.", "denied", "/dl/a.mkv"],
  [
    "Sonarr can see but not access download directory qBittorrent. Likely permissions error.",
    "path-missing",
    undefined,
  ],
  [
    "System.UnauthorizedAccessException: Access to the path '/tv/Bob's Burgers' is denied.",
    "denied",
    "/tv/Bob's Burgers",
  ],
  ["Folder '/tv/' is not writable by user 'abc'", "denied", "/tv/"],
  ["Mount containing a series path is mounted read-only: /tv (/tv/Show (2020))", "read-only", "/tv/Show (2020)"],
  ["sonarr  | \x1b[33m[Warn] Missing root folder: /tv\x1b[0m", "root-missing", "/tv"],
  ["Missing root folder: /movies", "root-missing", "/movies"],
  ["Failed to import episode, Root folder missing.", "root-missing", undefined],
  ["File /dl/a.mkv was removed part way through processing.", "removed-early", "/dl/a.mkv"],
  ["System.IO.IOException: No space left on device : '/tv/a.mkv'", "disk-full", "/tv/a.mkv"],
])("%s is read as %s", (message, cause, path) => {
  expect(complaintsIn(message).map((each) => [each.cause, each.path])).toEqual([[cause, path]]);
});

test.each(
  [
    "",
    "my import failed in /downloads/tv, the path is wrong",
    "Indexers unavailable due to failures: NZBgeek",
    "Not an upgrade for existing episode file(s)",
    "Fehlender Stammordner: /tv",
    SPLIT_STACK,
    "download client x places downloads in ".repeat(20_000),
  ].map((message) => [message.slice(0, 40), message]),
)("%j is not recognised", (_, message) => {
  expect(diagnoseOffline({ message })).toMatchObject({
    recognised: false,
    findings: [],
    reason: expect.stringContaining("not recognised"),
  });
});

test("a log gives one fix for each cause and folder, and none restructures", () => {
  const log = [
    importFailed("/dl/tv/a"),
    "   at NzbDrone.Core.X()",
    importFailed("/dl/tv/b"),
    "Multiple root folders are missing: /a | /b",
  ];
  const { findings } = diagnoseOffline({ message: log.join("\n") });
  expect(findings.map(({ kind }) => kind)).toEqual(["path-missing", "root-missing", "root-missing"]);
  expect(findings[0].steps[0]).toContain("Remote Path: /dl/tv/.");
  expect(JSON.stringify(findings)).not.toMatch(/mkdir|hard link/);
});

test("a compose file makes the fix exact, and one that is not understood is said to be left out", () => {
  const diagnose = (text, message = importFailed()) => diagnoseOffline({ message, files: [{ name: "c.yml", text }] });
  expect(diagnose(SPLIT_STACK).findings).toMatchObject([
    {
      severity: "error",
      steps: [expect.stringContaining("Host qbittorrent, Remote Path /downloads/, Local Path /torrents/")],
    },
  ]);
  expect(diagnose(SPLIT_STACK, importFailed("/elsewhere/a")).findings).toMatchObject([{ kind: "path-missing" }]);
  expect(diagnose("hello")).toMatchObject({
    findings: [{ kind: "path-missing" }],
    failures: [expect.stringContaining("left out")],
  });
});
