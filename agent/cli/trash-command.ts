import type { Dirent } from "node:fs";
import { stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { sumBy, uniq } from "es-toolkit";
import type { OriginalJson } from "../../shared/api/trash.ts";
import { PlayfitError } from "../../shared/base/errors.ts";
import { formatBytes, formatCount } from "../../shared/base/text/units.ts";
import { changeInWords } from "../../shared/convert/trash/change.ts";
import { loadSettings } from "../base/config/load.ts";
import { explain } from "../base/files/explain.ts";
import { spelledOnDisk } from "../base/files/letter-case.ts";
import { realPathOf } from "../base/files/paths.ts";
import { isIgnoredName, listFolder, walk } from "../base/files/walk.ts";
import { holdsHiddenFolder } from "../base/files/workspace.ts";
import { print, printable, printError, printJson, table } from "../base/log/terminal.ts";
import { notedFolders } from "../engine/trash/notes.ts";
import { type Listed, type Survey, surveyTrash, type TrashRules } from "../engine/trash/survey.ts";
import { lastSwapOf } from "../engine/trash/undo.ts";
import { emptyOriginals } from "../jobs/trash/empty.ts";
import { commandRules } from "../jobs/trash/in-commands.ts";
import { isAt, mayHold, originalsJson } from "../jobs/trash/view.ts";
import { type CommonOptions, settingFlags } from "./options.ts";
import { shortPath } from "./report.ts";

type EmptyOptions = CommonOptions & { apply?: boolean; includeChanged?: boolean };

const totalOf = (items: readonly { bytes: number }[]): string =>
  `${formatCount(items.length, "original")} (${formatBytes(sumBy(items, ({ bytes }) => bytes))})`;

export async function trashCommand(paths: string[], options: CommonOptions): Promise<number> {
  const { originals, code } = await findOriginals(paths, options);
  const items = await originalsJson(originals);
  if (options.json) items.forEach(printJson);
  else if (items.length === 0) print(paths.length > 0 ? "The trash has nothing of that." : "The trash is empty.");
  else {
    const rows = items.map((item) => [formatBytes(item.bytes), undoUntil(item), shortPath(item.path)]);
    // A name may hold a line break, which would part a row from its notes.
    const cells = [["Size", "Undo until", "Original"], ...rows].map((row) =>
      row.map((cell) => cell.replaceAll("\n", " ")),
    );
    const [heading, ...lines] = table(cells).split("\n");
    const notes = items.map((item) => notesOn(item).map((note) => printable(`\n  ${note}`)));
    print([heading, ...lines.map((line, at) => line + (notes[at] ?? []).join(""))].join("\n"));
    print(`\nThe trash holds ${totalOf(items)}.`);
  }
  return code;
}

function undoUntil({ expiresAt }: OriginalJson): string {
  if (!expiresAt) return "no limit";
  if (Date.parse(expiresAt) <= Date.now()) return "the next sweep";
  // Swedish is the locale that writes local time in the order of ISO 8601.
  return new Date(expiresAt).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
}

function notesOn({ edit, changed, undoProblem, leaves }: OriginalJson): string[] {
  return [
    ...(edit ? ["Only what an edit changed is kept."] : []),
    ...(changed ? [`It ${changeInWords(edit)}. It never expires.`] : []),
    ...(undoProblem ? [`No undo now: ${undoProblem.message}`] : []),
    ...leaves.map((path) => `An undo would leave "${shortPath(path)}" beside it.`),
  ];
}

export async function emptyCommand(paths: string[], options: EmptyOptions): Promise<number> {
  const { json, apply = false, includeChanged = false } = options;
  const { originals, code } = await findOriginals(paths, options);
  const { items } = await emptyOriginals(originals, { apply, includeChanged });
  const taken = items.filter(({ reason }) => !reason);
  for (const { path, reason } of items) if (reason) printError(new PlayfitError("refused", reason), shortPath(path));
  if (json) items.forEach(printJson);
  else if (taken.length === 0) print("Nothing was deleted.");
  else {
    print(table(taken.map(({ bytes, path }) => [formatBytes(bytes), shortPath(path)])));
    print(
      apply
        ? `\nDeleted ${totalOf(taken)}.`
        : `\nNothing was deleted; add --apply to delete ${totalOf(taken)} for good.`,
    );
  }
  return apply && taken.length < items.length ? 1 : code;
}

/** Says on stderr what it could not look at. That fails the command only where a path asked for it. */
async function findOriginals(paths: string[], options: CommonOptions): Promise<{ originals: Listed[]; code: number }> {
  const rules = commandRules(await loadSettings(settingFlags(options), options.config ?? options.configFile));
  const noted = await notedFolders();
  if (paths.length === 0) {
    const { originals, unreachable } = await surveyTrash(noted, rules);
    unreachable.forEach(sayUnreachable);
    return { originals, code: 0 };
  }
  const found = new Map<string, Listed>();
  let code = 0;
  for (const given of paths) {
    try {
      const { originals, unreachable } = await surveyAt(await spelledOnDisk(resolve(given)), noted, rules);
      for (const original of originals) found.set(await realPathOf(original.entry.path), original);
      unreachable.forEach(sayUnreachable);
      if (unreachable.length > 0) code = 1;
      else if (originals.length === 0) await stat(given);
    } catch (error) {
      printError(explain(error));
      code = 1;
    }
  }
  return { originals: [...found.values()].sort((a, b) => b.swappedAt.localeCompare(a.swappedAt)), code };
}

function sayUnreachable(folder: string): void {
  const advice = "check its permissions, and that its disk is mounted";
  printError(new PlayfitError("unreadable", `The trash of "${folder}" is out of reach; ${advice}.`));
}

/** A folder is walked, which also finds trash that has moved or that another machine made. */
async function surveyAt(path: string, noted: readonly string[], rules: TrashRules): Promise<Survey> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory() === true;
  const folders = noted.filter((folder) => mayHold(folder, path) && (!isFolder || folder !== dirname(path)));
  if (isFolder) {
    const takes = (entry: Dirent): boolean => entry.isDirectory() && !isIgnoredName(entry.name);
    for await (const { path: folder, entries = [] } of walk(path, { list: listFolder, takes }))
      if (holdsHiddenFolder(entries)) folders.push(folder);
    return surveyTrash(uniq(folders), rules);
  }
  const { originals, unreachable } = await surveyTrash(uniq([...folders, dirname(path)]), rules);
  // It also knows a film that was renamed, and an old name in another letter case.
  const last = await lastSwapOf(path).catch(() => undefined);
  return { originals: originals.filter((each) => isAt(each, path) || each.entry.path === last?.path), unreachable };
}
