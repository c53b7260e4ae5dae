import { join } from "node:path";
import { afterEach, beforeEach, expect, vi } from "vitest";
import { loadSyncFile } from "../../agent/stack/sync/load.ts";
import { ProblemsError, problemText } from "../../shared/stack/sync/problems.ts";
import { tempFolder } from "../support/cli.ts";
import { gitEnvironment, writeFiles } from "./guides.ts";

export const stubEnvironment = (variables) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
};

/** Gives each test a home of its own, and a git that cannot leave this machine. */
export function isolate() {
  beforeEach(() => stubEnvironment({ ...gitEnvironment(), PLAYFIT_HOME: tempFolder() }));
  afterEach(() => vi.unstubAllEnvs());
}

export const format = (trash_id, name, trash_scores) => ({
  trash_id,
  name,
  trash_scores,
  specifications: [{ name: "Title", implementation: "ReleaseTitleSpecification", fields: { value: name } }],
});

const KINDS = ["custom_formats", "quality_profiles", "custom_format_groups", "qualities", "naming", "release_profiles"];
const pathsOf = (app) => Object.fromEntries(KINDS.map((kind) => [kind, [`${app}/${kind}`]]));
const member = (trash_id, more) => ({ trash_id, name: trash_id, ...more });

export const PROFILE = {
  trash_id: "p-hd",
  name: "HD",
  trash_score_set: "anime",
  upgradeAllowed: true,
  cutoff: "WEB",
  language: "Original",
  items: [
    { name: "WEB", allowed: true, items: ["WEBDL-1080p", "WEBRip-1080p"] },
    { name: "DVD", allowed: true },
    { name: "Unknown", allowed: false },
  ],
  formatItems: { Tier: "f-tier" },
};

export const SMALL_GUIDE = {
  "metadata.json": { json_paths: { radarr: pathsOf("radarr"), sonarr: pathsOf("sonarr") } },
  "radarr/custom_formats/tier.json": format("f-tier", "Tier", { default: 100, anime: 7 }),
  "radarr/custom_formats/av1.json": format("f-av1", "AV1", { default: -50 }),
  "radarr/custom_formats/3d.json": format("f-3d", "3D", { default: -3 }),
  "radarr/custom_formats/imax.json": format("f-imax", "IMAX", { default: 8 }),
  "radarr/custom_formats/mono.json": format("1234e5", "Mono"),
  "radarr/quality_profiles/hd.json": PROFILE,
  "radarr/custom_format_groups/unwanted.json": {
    trash_id: "g-unwanted",
    name: "Unwanted",
    default: "true",
    quality_profiles: { include: { HD: "p-hd" } },
    custom_formats: [member("f-av1", { required: true }), member("f-3d", { default: true }), member("f-imax")],
  },
  "radarr/qualities/movie.json": {
    trash_id: "s-movie",
    type: "movie",
    qualities: [{ quality: "DVD", min: 10, preferred: 99, max: 110 }],
  },
  "radarr/naming/naming.json": { folder: { default: "{Folder}" }, file: { plex: "{File}" } },
  "sonarr/naming/naming.json": { season: { default: "{Season}" }, episodes: { daily: { "default:4": "{Daily}" } } },
  "sonarr/release_profiles/optional.json": {
    trash_id: "R-OPTIONAL",
    name: "Optional",
    ignored: [{ trash_id: "t-cam", name: "Cam", term: "cam" }],
    preferred: [
      { score: 5, terms: ["proper"] },
      { score: -5, terms: [{ trash_id: "t-dub", name: "Dub", term: "dub" }] },
    ],
  },
};

const SMALL_TEMPLATES = {
  "includes.json": { radarr: [{ id: "movie-sizes", template: "sizes.yml" }] },
  "templates.json": { radarr: [{ id: "whole", template: "whole.yml" }] },
  "sizes.yml": "quality_definition:\n  type: movie\n",
};

/** A folder whose settings name the small guide and its templates. */
export function configFolder(files = {}) {
  const folder = tempFolder();
  writeFiles(join(folder, "guide"), SMALL_GUIDE);
  writeFiles(join(folder, "templates"), SMALL_TEMPLATES);
  const resource_providers = [
    { name: "guide", type: "trash-guides", path: "guide", replace_default: true },
    { name: "templates", type: "config-templates", path: "templates", replace_default: true },
  ];
  return writeFiles(folder, { "settings.yml": { resource_providers }, ...files });
}

export const load = (content, files = {}, name = "config.yml") =>
  loadSyncFile(join(configFolder({ [name]: content, ...files }), name));

/** Without the places, and with each located value as the value alone. */
export function bare(data) {
  if (Array.isArray(data)) return data.map(bare);
  if (typeof data !== "object" || data === null) return data;
  const entries = Object.entries(data).filter(([key, value]) => key !== "at" && value !== undefined);
  if (entries.length === 1 && entries[0][0] === "value" && "at" in data) return data.value;
  return Object.fromEntries(entries.map(([key, value]) => [key, bare(value)]));
}

export const desiredOf = async (...args) => bare((await load(...args)).instances[0].desired);

/** As the user reads them, without the temporary folder. */
export const textsOf = (found) => found.map((each) => problemText(each).replace(/\S*playfit-test-\w+\//g, ""));

export async function problemsOf(loading) {
  const error = await loading.then(
    () => "It loaded.",
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ProblemsError);
  return textsOf(error.problems);
}
