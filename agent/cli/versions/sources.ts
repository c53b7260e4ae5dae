import { stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Config } from "../../base/config/load.ts";
import { assertLabel, assertMirrorApart } from "../../base/config/version-checks.ts";
import type { Version, VersionPlace } from "../../base/config/versions.ts";
import { foldedName } from "../../base/files/letter-case.ts";

export type PlaceOptions = { outputDir?: string; beside?: string };

/** A PATH as it was typed, and the version that its films get. */
export type Source = { given: string; path: string; isFolder: boolean; version: Version };

const statsOf = (path: string) => stat(path).catch(() => undefined);

/** One folder has its contents straight under DIR. Of several PATHs, each goes there under its own name. */
export async function sourcesOf(
  paths: readonly string[],
  { settings, target }: Config,
  { outputDir = "", beside: label }: PlaceOptions,
): Promise<Source[]> {
  const mirror = resolve(outputDir);
  if (label === undefined) await assertMirror(outputDir, paths);
  else assertLabel(label);
  const sources: Source[] = [];
  for (const given of paths) {
    const path = resolve(given);
    if (sources.some((source) => source.path === path)) continue;
    const isFolder = (await statsOf(path))?.isDirectory() === true;
    const mirrored: VersionPlace = isFolder
      ? { type: "mirror", from: path, to: paths.length > 1 ? join(mirror, basename(path)) : mirror }
      : { type: "mirror", from: dirname(path), to: mirror, isForOneFilm: true };
    const place: VersionPlace = label === undefined ? mirrored : { type: "beside", label };
    const isTwin = (other: Source): boolean =>
      other.isFolder && foldedName(basename(other.path)) === foldedName(basename(path));
    const twin = isFolder && label === undefined && sources.find(isTwin);
    if (twin) {
      const said = `"${twin.given}" and "${given}" would share one folder under "${outputDir}"`;
      throw new PlayfitError("usage", `${said}; give each an --output-dir of its own.`);
    }
    sources.push({ given, path, isFolder, version: { name: label ?? "", place, settings, target } });
  }
  return sources;
}

async function assertMirror(folder: string, paths: readonly string[]): Promise<void> {
  if (folder === "") throw new PlayfitError("usage", "--output-dir is empty; name a folder.");
  if ((await statsOf(folder))?.isDirectory() === false)
    throw new PlayfitError("usage", `"${folder}" is a file; give --output-dir a folder.`);
  await assertMirrorApart(folder, paths);
}
