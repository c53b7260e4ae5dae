import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { analyseCompose } from "../../shared/stack/path-doctor/compose/analyse.ts";
import { SPLIT_STACK } from "./scene.ts";

const analyse = (text, env?, nas?) => analyseCompose({ files: [{ name: "compose.yaml", text, env }], nas });
const faults = ({ findings, reason }) =>
  reason ?? findings.filter(({ severity }) => severity !== "note").map(({ kind }) => kind);

const stack = (arr, client, more = {}) =>
  stringify({
    services: {
      sonarr: { image: "ghcr.io/hotio/sonarr", volumes: arr },
      dl: { image: "binhex/arch-qbittorrentvpn", volumes: client },
    },
    ...more,
  });

/** Turns round brackets after a dollar into braces, which the linter would take for a mistake. */
const braced = (text) => text.replace(/\$\(([^)]*)\)/g, "$${$1}");

const NFS = { volumes: { tv: { driver_opts: { type: "nfs", o: "addr=10.0.0.2,rw", device: ":/export/tv" } } } };
const BOUND = { volumes: { data: { driver_opts: { type: "none", o: "bind", device: "/srv/data" } } } };

test.each([
  ["one mount", ["/srv/data:/data"], ["/srv/data/torrents/:/data/torrents:rw"], []],
  [
    "the long syntax",
    [
      { type: "bind", source: "/srv/data", target: "/data" },
      { type: "tmpfs", target: "/x" },
    ],
    ["/srv/data:/data"],
    [],
  ],
  [
    "a named volume",
    ["data:/data"],
    [{ type: "volume", source: "data", target: "/data/dl", volume: { subpath: "dl" } }],
    [],
  ],
  ["a volume that binds a folder", ["data:/data"], ["/srv/data/dl:/data/dl"], [], BOUND],
  ["Windows spellings", ["D:\\Data:/data"], ["d:/data/torrents:/data/torrents"], []],
  ["a variable without a value", ["$ROOT:/data"], [braced("$(ROOT)/dl:/data/dl")], []],
  ["a default", [braced("$(ROOT:-/srv/data):/data")], ["/srv/data/dl:/data/dl"], []],
  ["two paths for one folder", ["/srv/data:/data"], ["/srv/data/dl:/downloads"], ["paths-differ"]],
  ["separate mounts", ["/srv/d/tv:/tv", "/srv/d/dl:/downloads"], ["/srv/d/dl:/downloads"], ["no-hard-links"]],
  ["a mount in a mount", ["/srv/d:/data", "/srv/d/dl:/data/dl"], ["/srv/d/dl:/data/dl"], ["no-hard-links"]],
  ["siblings under /data", ["/srv/d/tv:/data/tv", "/srv/d/dl:/data/dl"], ["/srv/d/dl:/data/dl"], ["no-hard-links"]],
  ["a client that has more", ["/srv/d/tv:/tv", "/srv/d/dl:/dl"], ["/srv/d:/data"], ["paths-differ", "no-hard-links"]],
  ["no download mount", ["/srv/d/tv:/tv"], ["/srv/d/dl:/downloads"], ["not-shared"]],
  [
    "a misspelt folder",
    ["/srv/d/tv:/tv", "/srv/d/download:/downloads"],
    ["/srv/d/downloads:/downloads"],
    ["not-shared"],
  ],
  ["a name that only starts alike", ["/srv/data:/data"], ["/srv/data2/dl:/data/dl"], ["not-shared"]],
  ["a read-only library", ["/srv/data:/data:ro,z"], ["/srv/data:/data"], ["read-only"]],
  ["no library", ["/srv/dl:/downloads"], ["/srv/dl:/downloads"], ["no-mount"]],
  ["a variable against a path", ["$MEDIA:/data"], ["/srv/data/dl:/data/dl"], ["undecided"]],
  ["a relative path against a whole one", ["./data:/data"], ["/srv/data/dl:/data/dl"], ["undecided"]],
])("%s", (_, arr, client, kinds, more) => {
  expect(faults(analyse(stack(arr, client, more)))).toEqual(kinds);
});

test("the correction only adds lines, and says what is left to do", () => {
  const report = analyse(SPLIT_STACK);
  expect(report.corrected[0].text).toBe(
    SPLIT_STACK.replace(":/torrents\n", "$&      - /srv/data:/data\n").concat(
      "      - /srv/data/torrents:/data/torrents\n",
    ),
  );
  expect(report.afterwards.join()).toMatch(
    /qbittorrent.*\/data\/torrents.*\/data\/tv as the root folder in place of \/tv/,
  );
  expect(analyse(report.corrected[0].text)).toMatchObject({
    findings: [{ kind: "spare-mount" }, { kind: "spare-mount" }],
    corrected: [],
  });
});

test("two clients that each have their own /downloads get a mount and a mapping each", () => {
  const services = {
    sonarr: { volumes: ["/volume1/tv:/tv"] },
    sabnzbd: { volumes: ["/volume1/usenet:/downloads"] },
    deluge: { volumes: ["/volume1/torrents:/downloads"] },
  };
  const { findings, corrected } = analyse(stringify({ services }));
  expect(parse(corrected[0].text).services.sonarr.volumes).toEqual([
    "/volume1/tv:/tv",
    "/volume1/usenet:/sabnzbd-downloads",
    "/volume1/torrents:/deluge-downloads",
  ]);
  expect(findings[1].steps[1]).toContain("Host deluge, Remote Path /downloads/, Local Path /deluge-downloads/");
});

const SPLIT = stack(["/srv/d/tv:/tv", "/srv/d/dl:/downloads"], ["/srv/d/dl:/downloads"]);
const ANCHORED = `x-media: &media
  volumes: &volumes # for all
    - /srv/d/tv:/tv
    - /srv/d/dl:/downloads
services:
  sonarr: { <<: *media, image: linuxserver/sonarr }
  radarr: { image: linuxserver/radarr, volumes: *volumes }
  sabnzbd:
    <<: *media
`;
const LONG = `services:
  sonarr:
    volumes:
    - type: bind
      source: /srv/d
      target: /data
      read_only: true # why?
    # next
  deluge:
    volumes: [/srv/d:/data]`;

test.each([
  ["anchors", ANCHORED, "    - /srv/d/dl:/downloads\n    - /srv/d:/data\nservices"],
  ["JSON", JSON.stringify(parse(SPLIT)), "'/srv/d:/data'"],
  ["the long syntax", LONG, "    - /srv/d:/data # why?\n    # next\n"],
  ["Windows line ends and a mark", `\ufeff${SPLIT.replaceAll("\n", "\r\n")}`, "- /srv/d:/data\n"],
  ["Windows paths", SPLIT.replaceAll("/srv/d/", "D:\\My Data\\"), "- 'D:\\My Data:/data'"],
  [
    "variables",
    braced(SPLIT.replaceAll("/srv/d", "$(DATA)")),
    braced("- $(DATA):/data"),
    'export A=/srv # x\nDATA="$A/d"',
  ],
  ["a repeated mount", stack(["/srv/d:/data", "/srv/d/dl:/data/dl"], ["/srv/d/dl:/data/dl"]), "# - /srv/d/dl:/data/dl"],
  [
    "folders with nothing in common",
    SPLIT.replaceAll("/srv/d/dl", "/home/me/dl"),
    "/srv/d/downloads/qbittorrent:/data/downloads/qbittorrent",
  ],
  ["an Arr without volumes", stack(undefined, ["/srv/d:/data"]), "volumes: ['/srv/d:/data']"],
])("a file with %s is corrected", (_, text, expected, env) => {
  const [{ text: corrected }] = analyse(text, env).corrected;
  expect(corrected).toContain(expected);
  expect(faults(analyse(corrected, env))).toEqual([]);
});

test("a correction keeps every mount of a client and every comment, and leaves no import failing", () => {
  const sources = ["/srv/d", "/srv/d/tv", "/srv/d/dl", "/srv/d/dl/tv", "/opt/x/dl", "/mnt/nas/tv", "/home/me/My Films"];
  const mount = fc.tuple(fc.constantFrom(...sources), fc.constantFrom("/data", "/tv", "/downloads", "/data/dl"));
  const mounts = fc
    .uniqueArray(mount, { selector: ([, target]) => target, minLength: 1, maxLength: 3 })
    .map((all) => all.map((each) => each.join(":")));
  fc.assert(
    fc.property(mounts, mounts, fc.boolean(), (arr, client, isFlow) => {
      const block = stack(arr, client);
      const text = isFlow ? stringify(parse(block), { collectionStyle: "flow" }) : block.replaceAll("\n", " # note\n");
      const corrected = analyse(text).corrected[0]?.text ?? text;
      const { sonarr, dl } = parse(corrected).services;
      expect(dl.volumes).toEqual(expect.arrayContaining(client));
      for (const { volumes } of [sonarr, dl])
        expect(new Set(volumes.map((each) => each.split(":")[1])).size).toBe(volumes.length);
      expect(corrected.split("# note").length).toBe(text.split("# note").length);
      expect(faults(analyse(corrected))).not.toContain("not-shared");
    }),
    { seed: 1, numRuns: 150 },
  );
});

test.each([
  ["/mnt/truenas/TV", "/mnt/truenas/Downloads"],
  ["/volume1/video", "/volume1/downloads"],
  ["/mnt/user/tv", "/mnt/cache/downloads"],
  ["\\\\server\\tv", "D:\\downloads"],
  ["tv", "/srv/downloads", NFS],
  ["/srv/d/tv", "/srv/d/dl", {}, true],
])("%s on a NAS gets a mapping, and no advice to restructure", (tv, downloads, more, nas) => {
  const report = analyse(stack([`${tv}:/tv`, `${downloads}:/dl`], [`${downloads}:/downloads`], more), "", nas);
  expect(report).toMatchObject({
    findings: [{ steps: [expect.stringContaining("Remote Path /downloads/, Local Path /dl/")] }, { severity: "note" }],
    corrected: [],
    afterwards: [],
  });
});

test("no folder is made on a mount point, and neither / nor a home is mounted", () => {
  for (const [tv, dl] of [
    ["/mnt/disk1/tv", "/mnt/disk2/dl"],
    ["/home/me/tv", "/home/me/dl"],
    ["/tv", "/dl"],
  ]) {
    const report = analyse(stack([`${tv}:/tv`, `${dl}:/downloads`], [`${dl}:/downloads`]));
    expect(report).toMatchObject({ findings: [{ kind: "no-hard-links" }], corrected: [], afterwards: [] });
  }
});

test("several files: folders, overrides, extends, and volumes that belong to one project", () => {
  const file = (name, services, more?) => ({ name, text: stringify({ services, ...more }) });
  const arr = file("/s/arr/compose.yml", { sonarr: { volumes: ["../data:/data"] } });
  const client = (volume, more?) => file("/s/dl/compose.yml", { nzbget: { volumes: [volume] } }, more);
  const of = (...files) => faults(analyseCompose({ files }));
  expect(of(arr, client("/s/data/usenet:/data/usenet"))).toEqual([]);
  expect(of(arr, client("./data:/data"))).toEqual(["not-shared"]);
  expect(of(arr, client("./data:/data"), file("/s/dl/o.yml", { nzbget: { volumes: ["../data:/data"] } }))).toEqual([]);
  const replaced = { name: "/s/dl/o.yml", text: "services:\n  nzbget:\n    volumes: !override [../data:/other]" };
  expect(of(arr, client("../data:/data"), replaced)).toEqual(["paths-differ"]);
  const heir = file("/s/x/c.yml", { nzbget: { extends: { file: "../arr/compose.yml", service: "sonarr" } } });
  expect(of(arr, heir)).toEqual([]);

  const named = (more?) => [file(arr.name, { sonarr: { volumes: ["data:/data"] } }, more), client("data:/data", more)];
  expect(of(...named())).toEqual(["not-shared"]);
  expect(of(...named({ volumes: { data: { external: true } } }))).toEqual([]);
});

test("users, Bazarr, a VPN's host name and an exporter", () => {
  const services = {
    sonarr: { environment: ["PUID=1000", "PGID=1000"], volumes: ["/srv/d:/data"] },
    "sonarr-metrics": { image: "ghcr.io/onedr0p/exportarr", volumes: ["nonsense: 1"] },
    transmission: { user: "911:911", network_mode: "service:gluetun", volumes: ["/srv/d/dl:/downloads"] },
    bazarr: { volumes: ["/srv/d:/media"] },
  };
  const { findings } = analyse(stringify({ services }));
  expect(findings.map(({ kind }) => kind)).toEqual(["paths-differ", "users-differ", "paths-differ"]);
  expect(findings[0].steps[0]).toContain("Host gluetun,");
});

test.each([
  ["prose", "please fix my stack", /no "services:"/],
  ["another stack", "services:\n  db:\n    image: postgres", /No service has an image of Sonarr/],
  ["tabs", "services:\n\tsonarr: {}", /line 2: .*not tabs/],
  ["a space at the colon", "services:\n  sonarr:\n    volumes:\n      - /a: /b", /line 4: Write a volume as/],
  ["a volume that is one variable", stack(["$MOUNT"], []), /needs the value of MOUNT/],
  ["an include", "include: [arr.yml]", /includes arr.yml, which was not read/],
  ["a circle", "services:\n  sonarr: { extends: sonarr }", /in a circle/],
  ["a broken line with a secret", 'services:\n  a: { KEY: "hunter2 }', /^(?!.*hunter2).*syntax is wrong/],
])("%s is not recognised", (_, text, reason) => {
  expect(analyse(text)).toMatchObject({
    recognised: false,
    findings: [],
    corrected: [],
    reason: expect.stringMatching(reason),
  });
});
