import { access, constants, readdir, stat } from "node:fs/promises";
import { basename, join, parse } from "node:path";
import { countBefore } from "../../../shared/base/sorted.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import { freeEnding, isFolderCompanion, wantedCompanions } from "../../../shared/convert/versions/companions.ts";
import type { Version } from "../../base/config/versions.ts";
import { exists } from "../../base/files/durable.ts";
import type { FileState } from "../../base/files/identity.ts";
import type { Spot, WrittenFile } from "../../base/files/version-record.ts";
import { isVideoName } from "../../base/files/walk.ts";
import type { Workspace } from "../../base/files/workspace.ts";
import { endingOf } from "../trash/companions.ts";
import { copyInto } from "./carry.ts";
import type { Staged } from "./commit.ts";
import { pathAt, type VersionEntry } from "./names.ts";
import { conditionOf, datedAs, describeFile, isDatedAs } from "./written.ts";

/** Spares a pass over many films the reading of one folder for each. A new `Map` will do. */
export type Listings = Map<string, Promise<string[]>>;

const namesIn = (folder: string, listings: Listings): Promise<string[]> =>
  remembered(listings, folder, async () => (await readdir(folder)).sort());

/** One folder may hold thousands of films, and each of them asks. */
const startingWith = (sorted: readonly string[], start: string): string[] =>
  sorted.slice(countBefore(sorted, start), countBefore(sorted, `${start}\uffff`));

/** A file beside an original, or in its folder, that a version takes along. */
export type Companion = FileState & { ending: string };

async function found(folder: string, stem: string, endings: readonly string[]): Promise<Companion[]> {
  const companions: Companion[] = [];
  for (const ending of endings.toSorted()) {
    const path = join(folder, stem + ending);
    const stats = await access(path, constants.R_OK)
      .then(() => stat(path))
      .catch(() => undefined);
    if (stats?.isFile()) companions.push({ path, stats, ending });
  }
  return companions;
}

export async function companionsOf(
  { settings, place }: Version,
  original: string,
  listings: Listings = new Map(),
): Promise<Companion[]> {
  const { dir, name: stem } = parse(original);
  const near = startingWith(await namesIn(dir, listings), stem);
  // `Film.Extended.en.srt` belongs to `Film.Extended.mkv`.
  const rivals = near.filter((name) => isVideoName(name) && parse(name).name.length > stem.length);
  const own = near.filter((name) => !rivals.some((rival) => endingOf(name, rival)));
  const endings = own.flatMap((name) => endingOf(name, basename(original)) ?? []);
  return found(dir, stem, wantedCompanions(endings, settings, place.type === "mirror"));
}

/** What pairs with one film, as `poster.jpg` does with `poster.mkv`, is that film's. */
export async function folderCompanionsOf(folder: string, listings: Listings = new Map()): Promise<Companion[]> {
  const names = await namesIn(folder, listings);
  const isAFilms = (name: string): boolean => names.some((film) => endingOf(name, film) && isVideoName(film));
  const shared = names.filter((name) => isFolderCompanion(name) && !isAFilms(name));
  return found(folder, "", shared);
}

/** A copy that is right already, or the file to copy and the ending that it gets. */
export type CompanionStep = { file: WrittenFile } | { source: Companion; ending: string };

/** A name that holds someone else's file, or a copy that they have changed, is left to them. */
export async function companionSteps(
  spot: Spot,
  old: VersionEntry | undefined,
  companions: readonly Companion[],
  made: readonly WrittenFile[],
): Promise<CompanionStep[]> {
  const steps: CompanionStep[] = [];
  const taken = made.map(({ ending }) => ending);
  for (const source of companions) {
    const ending = freeEnding(source.ending, taken);
    taken.push(ending);
    const file = old?.stem === spot.stem ? old.files.find((each) => each.ending === ending) : undefined;
    const isOwn = old && file && (await conditionOf(old, file, { glance: true })) === "unchanged";
    const isFresh = file?.copyOf?.ending === source.ending && isDatedAs(source.stats, file.copyOf);
    if (isOwn && isFresh) steps.push({ file });
    else if (isOwn || !(await exists(pathAt(spot, { ending })))) steps.push({ source, ending });
  }
  return steps;
}

export const changesCompanions = (old: VersionEntry | undefined, steps: readonly CompanionStep[]): boolean =>
  steps.some((step) => "source" in step) ||
  steps.length !== (old?.files.filter(({ role }) => role === "companion").length ?? 0);

/** They are copied and never linked, since media servers write to such files. */
export async function stageCompanions(steps: readonly CompanionStep[], workspace: Workspace): Promise<Staged[]> {
  const staged: Staged[] = [];
  for (const step of steps) {
    if ("file" in step) {
      staged.push(step);
      continue;
    }
    const { source, ending } = step;
    const from = await copyInto(workspace, `companion-${staged.length}`, source.path);
    const copyOf = { ending: source.ending, ...datedAs(source.stats) };
    staged.push({ from, file: await describeFile(from, { ending, role: "companion", copyOf }) });
  }
  return staged;
}
