import { join } from "node:path";
import { loadSyncFile } from "../../../agent/stack/sync/load.ts";
import { writeOwnFormat } from "../../../shared/stack/sync/write.ts";
import { tempFolder } from "../../support/cli.ts";
import { writeFiles } from "../guides.ts";

export const radarr = (instance) => ({ radarr: { movies: instance } });
export const buildarr = (settings, app = "radarr") => ({ [app]: { settings } });
export const scoresOf = (profile) => Object.fromEntries(profile.scores.map(({ format, score }) => [format, score]));
export const namesOf = (items) => items.map(({ name }) => name).sort();

export async function readBack(desired, options = { app: "radarr" }) {
  const folder = writeFiles(tempFolder(), { "own.yml": writeOwnFormat(desired, options) });
  return (await loadSyncFile(join(folder, "own.yml"))).instances[0];
}
