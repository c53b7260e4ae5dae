import { resolve } from "node:path";
import { PlayfitError } from "../../shared/base/errors.ts";
import { type Suggestion, suggestionsFor, USUAL_SCORES } from "../../shared/stack/sync/suggest/suggestions.ts";
import { arrInstances } from "../base/config/instances.ts";
import { type Config, loadConfig } from "../base/config/load.ts";
import { print, printable, printJson, table } from "../base/log/terminal.ts";
import { applyFile } from "../stack/sync/apply.ts";
import { chosenDestinations, type InstanceChoice, noInstance, soleDestination } from "../stack/sync/choose.ts";
import { type Exported, exportInstance, exportSuggestions } from "../stack/sync/export.ts";
import { listSnapshots, type RollbackOptions, rollBack } from "../stack/sync/rollback.ts";
import { applySuggestions } from "../stack/sync/suggest.ts";
import { type CommonOptions, settingFlags } from "./options.ts";
import { writeOutput } from "./report-file.ts";
import { printSyncReport } from "./sync-view.ts";

type SuggestOptions = { apply?: boolean; profile?: string[]; pictureScore?: string; soundScore?: string };
type Options = CommonOptions &
  Omit<RollbackOptions, "arrs"> & { check?: boolean; output?: string; overwrite?: boolean };

async function start(options: Options): Promise<{ config: Config; choice: Options & InstanceChoice }> {
  const config = await loadConfig(settingFlags(options), options.config ?? options.configFile);
  const file = options.file && resolve(options.file);
  return { config, choice: { ...options, arrs: arrInstances(config.settings), file } };
}

export async function applySync(options: Options): Promise<number> {
  const { config, choice } = await start(options);
  const file = choice.file ?? config.settings.syncFile;
  if (!file) throw new PlayfitError("usage", "Name the file with -f FILE, or as sync_file in the config.");
  const report = await applyFile(file, choice);
  const differs = options.check && report.instances.some(({ status }) => status === "planned");
  return printSyncReport(report, options.json) || (differs ? 1 : 0);
}

export const previewSync = (options: Options): Promise<number> => applySync({ ...options, dryRun: true });

export async function rollbackSync(options: Options): Promise<number> {
  return printSyncReport(await rollBack((await start(options)).choice), options.json);
}

export async function listSync({ json }: Options): Promise<number> {
  const snapshots = await listSnapshots();
  const rows = snapshots.map(({ id, before, inForce, instances, changes, source }) => [
    id,
    before === "apply" && !inForce ? "apply, rolled back" : before,
    instances.join(", "),
    String(changes),
    source,
  ]);
  if (json) snapshots.forEach(printJson);
  else if (rows.length > 0) print(table([["Snapshot", "Taken before", "Of", "Changes", "From"], ...rows]));
  else print("There is no snapshot yet. Each apply saves one.");
  return 0;
}

async function deliver({ text, notes }: Exported, { output, overwrite, json }: Options): Promise<number> {
  if (output !== undefined) await writeOutput(output, text, overwrite);
  if (json) printJson({ status: "done", output: output && resolve(output), text, notes });
  else {
    for (const note of notes) process.stderr.write(printable(`Note: ${note}\n`));
    print(output === undefined ? text.trimEnd() : printable(`Wrote ${output}.`));
  }
  return 0;
}

export async function exportSync(options: Options): Promise<number> {
  return deliver(await exportInstance(await soleDestination((await start(options)).choice)), options);
}

function scoreOf(flag: string, typed: string | undefined, usual: number): number {
  if (typed === undefined) return usual;
  if (/^(0|-\d{1,9})$/.test(typed)) return Number(typed);
  throw new PlayfitError("usage", `${flag}: "${typed}" is not 0 or a whole number below it. Write it like ${usual}.`);
}

function printSuggestions(suggestions: Suggestion[], json?: boolean): void {
  const rows = suggestions.map(({ name, score, reason }) => [name, String(score), reason]);
  if (json)
    printJson({ suggestions: suggestions.map(({ name, part, score, reason }) => ({ name, part, score, reason })) });
  else if (rows.length > 0) print(`${table([["Custom format", "Score", "Why"], ...rows])}\n`);
  else print("These devices play every kind of release that a name can tell.");
}

export async function suggestSync(options: Options & SuggestOptions): Promise<number> {
  const { config, choice } = await start(options);
  const { apply, output, profile: profiles, json } = options;
  if (apply && output !== undefined) throw new PlayfitError("usage", "Give --apply or --output, not both.");
  const suggestions = suggestionsFor(config.target, config.settings.passthrough, {
    picture: scoreOf("--picture-score", options.pictureScore, USUAL_SCORES.picture),
    sound: scoreOf("--sound-score", options.soundScore, USUAL_SCORES.sound),
  });
  if (output !== undefined)
    return deliver(await exportSuggestions(suggestions, await soleDestination(choice), profiles), options);

  const destinations = await chosenDestinations(choice);
  if (apply && destinations.length === 0) throw noInstance();
  printSuggestions(suggestions, json);
  if (destinations.length === 0) {
    if (!json) print(noInstance().message);
    return 0;
  }
  const report = await applySuggestions(suggestions, destinations, { dryRun: !apply, profiles });
  const code = printSyncReport(report, json);
  if (!json && report.instances.some(({ status }) => status === "planned"))
    print("\nNothing was changed. Add --apply to do this.");
  return code;
}
