import { readdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, parse } from "node:path";
import { differenceBy } from "es-toolkit";
import type { Sidecar } from "../../shared/convert/pipeline/task.ts";
import type { Keeper } from "../../shared/convert/trash/terms.ts";
import { flushFolder, moveWithoutOverwriting } from "../base/files/durable.ts";
import { type FileState, fingerprint, hasSameBytes, showsChange } from "../base/files/identity.ts";
import { inheritOwnership, inheritPrivacy } from "../base/files/ownership.ts";
import type { Workspace } from "../base/files/workspace.ts";
import { editFilm, type PreparedEdit, prepareEdit } from "../engine/trash/edit.ts";
import { type Move, swap } from "../engine/trash/swap.ts";
import type { FilmChange } from "../integrations/services/notifications.ts";
import { dateInPlaceOf, keepDate } from "./keep-date.ts";
import type { Outcome, ResultFilm, Results } from "./work.ts";

type NewMove = Move & { overwrites?: boolean };

/** A verified film and its sidecars, each one rename away from its place. */
export type Placement = {
  result: NewMove;
  sidecars: Move[];
  replaces?: FileState;
  /** With `isInPlace`, the result is no file yet, and the film that it replaces is written to. */
  edit?: PreparedEdit & { isInPlace: boolean; dateMs?: number };
  change: FilmChange;
};

export const isEditInPlace = ({ edit, path, replaces }: ResultFilm): boolean =>
  edit !== undefined && path === replaces?.path;

/** Works out each move, and the outcome that they will make. Nothing outside the workspace changes yet. */
export async function preparePlacements(
  { films, ...results }: Results,
  sources: readonly string[],
  workspace: Workspace,
): Promise<{ placements: Placement[]; outcome: Outcome }> {
  const placements: Placement[] = [];
  const outcome: Outcome = { ...results, status: "done", output: films[0]?.to ?? "", films: [], sidecars: [] };
  for (const film of films) {
    const { path, to, replaces, overwrites, ownerFrom, losses } = film;
    const { fresh: sidecars, paths } = await sortSidecars(film);
    const edit = await editOf(film);
    const dateFrom = edit?.isInPlace && !showsChange(edit.result) ? undefined : film.dateFrom;
    const files = { film: edit?.isInPlace ? undefined : path, sidecars: sidecars.map(({ from }) => from) };
    // What the disk does with the date of an edit must be known before the commit, so an empty file stands in.
    const dated = files.film ?? join(workspace.path, "dated.part");
    if (dateFrom && edit?.isInPlace) await writeFile(dated, "");
    const notKept = [
      // Only a file's owner may set its date, so that comes first.
      ...(dateFrom ? await keepDate(dated, dateFrom, replaces !== undefined) : []),
      ...(await (ownerFrom ? inheritOwnership(ownerFrom, files) : inheritPrivacy(sources, files))),
    ];
    outcome.warnings = [...outcome.warnings, ...differenceBy(notKept, outcome.warnings, ({ message }) => message)];
    const change = {
      before: overwrites ? to : replaces?.path,
      after: to,
      fingerprint: edit?.result ?? (await fingerprint(path)),
      losses,
    };
    placements.push({
      result: { from: path, to, overwrites, fingerprint: edit?.result },
      sidecars,
      replaces,
      edit,
      change,
    });
    outcome.films.push({ path: to, fingerprint: change.fingerprint, hasReplaced: replaces !== undefined });
    outcome.sidecars.push(...paths);
  }
  return { placements, outcome };
}

async function editOf(film: ResultFilm): Promise<Placement["edit"]> {
  const { edit, replaces, to, dateFrom } = film;
  if (!edit || !replaces) return undefined;
  const prepared = await prepareEdit(replaces.path, edit);
  // A clone that differs in nothing need not take the film's place.
  const isInPlace = isEditInPlace(film) || (prepared.original === prepared.result && to === replaces.path);
  return { ...prepared, isInPlace, dateMs: dateFrom && dateInPlaceOf(dateFrom, edit.size) };
}

/** New names go first, since they alone can be taken back without a trace. What is replaced goes to the trash. */
export async function place(placements: Placement[], keeper: Keeper, workspace: Workspace): Promise<void> {
  const newFilms = placements.filter(({ replaces }) => !replaces);
  // A film goes after its sidecars, so that whatever watches the folder finds its subtitles already there.
  await moveAllOrNone(newFilms.flatMap(({ result, sidecars }) => [...sidecars, result]));
  for (const { result, sidecars, replaces: source, edit } of placements) {
    if (!source) continue;
    const common = { source, sidecars, keeper, workspace };
    await (edit?.isInPlace ? editFilm({ ...common, edit, dateMs: edit.dateMs }) : swap({ ...common, result, edit }));
  }
}

async function moveAllOrNone(moves: NewMove[]): Promise<void> {
  const placed: string[] = [];
  try {
    for (const { from, to, overwrites } of moves) {
      await (overwrites ? rename : moveWithoutOverwriting)(from, to);
      placed.push(to);
    }
  } catch (error) {
    for (const path of placed) await rm(path, { force: true });
    throw error;
  }
  if (placed[0]) await flushFolder(dirname(placed[0]));
}

/** A sidecar that an earlier run already wrote is not written a second time under the next number. */
async function sortSidecars({
  sidecars,
  to: film,
  isVersion,
}: ResultFilm): Promise<{ fresh: Move[]; paths: string[] }> {
  const { dir, name } = parse(film);
  const siblings =
    sidecars.length > 0 && !isVersion ? (await readdir(dir)).filter((each) => each.startsWith(`${name}.`)) : [];
  const unnumbered = (ending: string): string => ending.replace(/\.\d+(?=\.)/, "");
  const twinOf = async ({ ending, path }: Sidecar): Promise<string | undefined> => {
    for (const sibling of siblings.filter((each) => unnumbered(each.slice(name.length)) === unnumbered(ending))) {
      if (await hasSameBytes(join(dir, sibling), path).catch(() => false)) return join(dir, sibling);
    }
    return undefined;
  };
  const fresh: Move[] = [];
  const paths: string[] = [];
  for (const sidecar of sidecars) {
    const twin = await twinOf(sidecar);
    const to = twin ?? join(dir, name + sidecar.ending);
    if (!twin) fresh.push({ from: sidecar.path, to });
    paths.push(to);
  }
  return { fresh, paths };
}
