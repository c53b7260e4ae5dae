import { lstatSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { putFilm } from "../support/agent.ts";
import { sha } from "../support/films.ts";

const TINY = { seconds: 1, size: "64x48" };
/** For a Chromecast: one that needs only another container, and one that plays as it is. */
export const NEEDS_WORK = { ...TINY, audio: [{ codec: "aac" }] };
export const WITH_SUBTITLES = { ...NEEDS_WORK, subtitles: [{ language: "eng" }] };
export const DEVICE = "--device chromecast_3rd_gen";

/** Writes a film for each set of options, and a text for each string. An old file is replaced, and not written to. */
export async function put(box, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(box.path(name)), { recursive: true });
    rmSync(box.path(name), { force: true });
    if (typeof content === "string") writeFileSync(box.path(name), content);
    else await putFilm(box.path(name), content);
  }
}

/** All that a reader of a tree could notice, the dates of its folders included. */
export function stateOf(folder) {
  return ["", ...readdirSync(folder, { recursive: true })].sort().map((name) => {
    const stats = lstatSync(join(folder, name));
    return [name, stats.mode, stats.uid, stats.mtimeMs, stats.isFile() && sha(join(folder, name))];
  });
}

/** What a run did, by the name of each film. */
export const deeds = ({ lines }) =>
  Object.fromEntries(
    lines.map(({ file, version, status, errorCode }) => [
      basename(file),
      errorCode ?? version ?? (status === "skipped" ? "left alone" : "made"),
    ]),
  );

export const under = (box, folder) =>
  box
    .visibleFiles()
    .filter((name) => name.startsWith(`${folder}/`))
    .map((name) => name.slice(folder.length + 1));
