import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { stringify } from "yaml";
import { samplePath } from "../support/sample-path.ts";

export const OFFICIAL_GUIDES = "https://github.com/TRaSH-Guides/Guides.git";
export const OFFICIAL_TEMPLATES = "https://github.com/recyclarr/config-templates.git";

const trash = (...names) => samplePath("arr", "trash", ...names);
const textOf = (path) => readFileSync(path, "utf8");
const jsonOf = (path) => JSON.parse(textOf(path));

/** Text and bytes are written as they are, and anything else as JSON, which is also YAML. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isData = typeof content !== "string" && !(content instanceof Uint8Array);
    writeFileSync(join(folder, name), isData ? JSON.stringify(content, null, 2) : content);
  }
  return folder;
}

const QUIET_GIT = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

export function git(folder, ...args) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"];
  const env = { ...process.env, ...QUIET_GIT };
  return execFileSync("git", [...identity, ...args], { cwd: folder, env, encoding: "utf8" }).trim();
}

/** Commits the files and whatever else is in the folder, which becomes a repository. Gives the commit's hash. */
export function commit(folder, files = {}, branch = "master") {
  mkdirSync(folder, { recursive: true });
  if (!existsSync(join(folder, ".git"))) {
    git(folder, "init", "--quiet", "--initial-branch", branch);
    // As GitHub does.
    git(folder, "config", "uploadpack.allowFilter", "true");
  }
  writeFiles(folder, files);
  git(folder, "add", "--all");
  git(folder, "commit", "--quiet", "--allow-empty", "--message", "Change");
  return git(folder, "rev-parse", "HEAD");
}

/** Variables under which git finds each address in a local folder, and can reach nothing else. */
export function gitEnvironment(foldersByUrl = {}) {
  const pairs = Object.entries(foldersByUrl).flatMap(([url, folder], index) => [
    [`GIT_CONFIG_KEY_${index}`, `url.${pathToFileURL(folder)}.insteadOf`],
    [`GIT_CONFIG_VALUE_${index}`, url],
  ]);
  const count = String(pairs.length / 2);
  return { ...QUIET_GIT, GIT_ALLOW_PROTOCOL: "file", GIT_CONFIG_COUNT: count, ...Object.fromEntries(pairs) };
}

/** Puts the sample guides and templates in repositories. Gives the variables that make them the official ones. */
export function officialRepositories(folder) {
  const [guides, templates] = [join(folder, "guides"), join(folder, "templates")];
  cpSync(trash("Guides"), guides, { recursive: true });
  cpSync(trash("config-templates"), templates, { recursive: true });
  for (const each of [guides, templates]) commit(each);
  return gitEnvironment({ [OFFICIAL_GUIDES]: guides, [OFFICIAL_TEMPLATES]: templates });
}

/** The samples of earlier guides are parts without an index. */
function olderGuide(folder, name, json_paths) {
  cpSync(trash(name), join(folder, name), { recursive: true });
  const path = writeFiles(join(folder, name), { "metadata.json": { json_paths } });
  return { name, type: "trash-guides", path };
}

/**
 * Writes a settings.yml by which configs in the folder use the samples, with no git. `before2026` lays that
 * generation's profile and group over the present ones. Gives the file's path.
 */
export function writeSampleSettings(folder, { templates = "config-templates", before2026 = false } = {}) {
  const older = {
    quality_profiles: ["docs/json/radarr/quality-profiles"],
    custom_format_groups: ["docs/json/radarr/cf-groups"],
  };
  const resource_providers = [
    { name: "guides", type: "trash-guides", path: trash("Guides"), replace_default: true },
    { name: "templates", type: "config-templates", path: trash(templates), replace_default: true },
    olderGuide(folder, "Guides-before-2025-03", { sonarr: { release_profiles: ["docs/json/sonarr/rp"] } }),
    ...(before2026 ? [olderGuide(folder, "Guides-before-2026-02", { radarr: older })] : []),
  ];
  return join(writeFiles(folder, { "settings.yml": stringify({ resource_providers }) }), "settings.yml");
}

/** The sample guide's files of a kind, such as "cf", "cf-groups" or "quality-profiles". */
export function guideItems(app, kind) {
  const folder = trash("Guides", "docs", "json", app, kind);
  return readdirSync(folder).map((name) => jsonOf(join(folder, name)));
}

/** A Recyclarr config that asks for every format and every profile of the sample guide. */
export function wholeGuideConfig(apps = ["sonarr", "radarr"]) {
  const instance = (app) => ({
    custom_formats: [{ trash_ids: guideItems(app, "cf").map(({ trash_id }) => trash_id) }],
    quality_profiles: guideItems(app, "quality-profiles").map(({ trash_id }) => ({ trash_id })),
    quality_definition: { type: app === "sonarr" ? "series" : "movie" },
  });
  return stringify(Object.fromEntries(apps.map((app) => [app, { [app]: instance(app) }])));
}

/** The manuals that were saved without indentation get it back from the depth that each key has. */
function indented(lines, depths) {
  let listDepth = 0;
  return lines.map((line) => {
    const key = /^([^-#:][^:]*):/.exec(line)?.[1];
    if (line.startsWith("- name:")) listDepth = depths["- name"];
    const depth = key ? (depths[key] ?? depths["*"]) : listDepth;
    if (key && /:$/.test(line)) listDepth = depth;
    return "  ".repeat(depth) + line;
  });
}

const PROFILE_DEPTHS = {
  radarr: 0,
  settings: 1,
  profiles: 2,
  quality_profiles: 3,
  definitions: 4,
  delete_unmanaged: 4,
  "*": 6,
  "HD/SD": 5,
  SD: 5,
  HD: 5,
  "- name": 6,
  members: 7,
  score: 7,
};

/** A quality that follows a group's members is told from them by having another resolution than the group. */
function profileExample(lines) {
  let group = "";
  return indented(lines, PROFILE_DEPTHS).map((line) => {
    group = /- name: WEB (\d+p)/.exec(line)?.[1] ?? (line.includes("- name:") ? "" : group);
    return group && /- Bluray/.test(line) ? `${"  ".repeat(6)}${line.trim()}` : line;
  });
}

/** What goes before an example that starts with "...", by its first key. */
const OPENINGS = {
  custom_formats: (app) => [`${app}:`, "  settings:"],
  quality_profiles: (app) => [`${app}:`, "  settings:", "    profiles:"],
  release_profiles: (app) => [`${app}:`, "  settings:", "    profiles:"],
  qualities: (app) => [
    ...OPENINGS.quality_profiles(app),
    "      quality_profiles:",
    "        definitions:",
    "          SD:",
  ],
};

function buildarrExamples(spec, app) {
  const text = textOf(samplePath("specs", `${spec}.txt`));
  const isFlat = !/^ +settings:/m.test(text);
  const body = isFlat ? /(?:[\w/]+:(?: .*)?\n|- .*\n|# .*\n)+/ : /(?: +\S.*\n?)+/;
  return [...text.matchAll(new RegExp(`^(?:${app}:|\\.\\.\\.)\\n${body.source}`, "gm"))].map(([example]) => {
    const [first, ...rest] = example.trimEnd().split("\n");
    const opening = first === "..." ? OPENINGS[rest[0].trim().slice(0, -1)](app) : [first];
    if (isFlat) return [...opening, ...profileExample(rest)].join("\n");
    const margin = first === "..." ? "  ".repeat(opening.length - 1) : "";
    return [...opening, ...rest.map((line) => margin + line)].join("\n");
  });
}

/** The examples of settings in the manual of Recyclarr's providers, with the addresses and paths that it made up. */
export function providerExamples() {
  const text = textOf(samplePath("specs", "recyclarr-resource-providers.txt"));
  return [...text.matchAll(/^resource_providers:\n(?:\n?(?:- name: |\w+: |# ).*\n)+/gm)].map(([example]) =>
    example.replace(/^(?=\w+: )/gm, "  "),
  );
}

/** The custom format that the same manual gives for a local folder. */
export const providerExampleFormat = () =>
  JSON.parse(/^\{\n"trash_id".*?\n\]\n\}/ms.exec(textOf(samplePath("specs", "recyclarr-resource-providers.txt")))[0]);

const SECRETS = stringify({
  sonarr_url: "http://sonarr.invalid:8989",
  sonarr_apikey: "sonarr-key",
  radarr_url: "http://radarr.invalid:7878",
  radarr_apikey: "radarr-key",
});

/** The files that are wrong in themselves, with what must be said of them. */
const REFUSALS = [
  [/type: resoltuion/, /Unknown type "resoltuion"\. Did you mean "resolution"\?/],
  [/release_profiles:\n +Example:/, /Unknown key "Example"/],
];

function entry(name, text, settings = {}) {
  return {
    name,
    text,
    /** A pattern for the message, if the file cannot be loaded. */
    refusal: REFUSALS.find(([fault]) => fault.test(text))?.[1],
    /** Writes it to the folder, or another text in its place, with its settings and secrets. Gives its path. */
    write(folder, content = text) {
      writeSampleSettings(folder, settings);
      return join(writeFiles(folder, { "secrets.yml": SECRETS, "config.yml": content }), "config.yml");
    },
  };
}

function templatesIn(templates, index, textFor) {
  return Object.entries(jsonOf(trash(templates, index))).flatMap(([app, entries]) =>
    entries.map(({ id, template }) =>
      entry(`${templates}/${template}`, textFor({ app, id, path: trash(templates, template) }), { templates }),
    ),
  );
}

/**
 * Every template, user's config and example. The addresses in them are made up, so a test that applies one must put
 * its own in their place. The second manual of Buildarr's formats repeats the examples of the first.
 */
export function corpus() {
  const whole = ({ path }) => textOf(path);
  const included = ({ app, id }) => stringify({ [app]: { main: { include: [{ template: id }] } } });
  const manuals = {
    "buildarr-custom-formats": "radarr",
    "buildarr-quality-profiles": "radarr",
    "buildarr-release-profiles": "sonarr",
  };
  const ownExample = /^# config\.yaml\n(?:(?:\w+:| ).*\n)+/m.exec(textOf(samplePath("specs", "arr-py-client.txt")))[0];
  return [
    ...templatesIn("config-templates", "templates.json", whole),
    ...templatesIn("config-templates", "includes.json", included),
    ...templatesIn("config-templates-v8", "templates.json", whole),
    ...readdirSync(trash("user-configs")).map((name) =>
      entry(`user-configs/${name}`, textOf(trash("user-configs", name))),
    ),
    entry("specs/arr-py-client 1", ownExample),
    ...Object.entries(manuals).flatMap(([spec, app]) =>
      buildarrExamples(spec, app).map((text, index) => entry(`specs/${spec} ${index + 1}`, text)),
    ),
  ];
}
