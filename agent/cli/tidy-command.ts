import { resolve } from "node:path";
import { sidecarLanguages } from "../../shared/convert/tidy/choose.ts";
import {
  type Chore,
  type ChoreLine,
  type ChoreReport,
  lineText,
  totalsText,
} from "../../shared/convert/tidy/report.ts";
import { resolveSettings } from "../../shared/plan/settings/resolve.ts";
import { readSources } from "../base/config/load.ts";
import { print, printable } from "../base/log/terminal.ts";
import { assertFolder, BLOCKING_IO, type TidyRun } from "../library/tidy/folders.ts";
import { tidyParts } from "../library/tidy/parts.ts";
import { tidySubs } from "../library/tidy/subs.ts";
import type { CommonOptions } from "./options.ts";
import { checkReportFile, saveReport } from "./report-file.ts";

export type TidyOptions = CommonOptions & { dryRun?: boolean; report?: string };

/** Checks the folder and the report's file before any work, and saves the report after it. Gives the exit code. */
export async function runChore(
  chore: Chore,
  folder: string,
  options: TidyOptions,
  work: (report: ChoreReport) => Promise<void>,
): Promise<number> {
  const report: ChoreReport = { chore, path: resolve(folder), dryRun: options.dryRun === true, items: [] };
  await assertFolder(report.path);
  if (options.report !== undefined) await checkReportFile(options.report);
  await work(report);
  if (options.report !== undefined) await saveReport(options.report, report);
  return report.items.some(({ status }) => status === "failed") ? 1 : 0;
}

/** Prints each file that is written as it is written, and other lines in bulk, which is much faster. */
async function printing(
  report: ChoreReport,
  { json }: TidyOptions,
  work: (walk: TidyRun) => Promise<void>,
): Promise<void> {
  let printed = 0;
  const flush = (): void => {
    const lines = report.items
      .slice(printed)
      .map((line) => (json ? JSON.stringify(line) : lineText(report.path, line)));
    printed = report.items.length;
    if (lines.length > 0) print(json ? lines.join("\n") : printable(lines.join("\n")));
  };
  const onLine = (line: ChoreLine): void => {
    report.items.push(line);
    if (line.status === "done" || report.items.length - printed >= 500) flush();
  };
  await work({ disk: BLOCKING_IO, onLine }).finally(flush);
  if (!json) print(totalsText(report));
}

export async function subsCommand(folder: string, options: TidyOptions & { languages?: string }): Promise<number> {
  const { keepSubtitles } = resolveSettings(await readSources({}, options.config ?? options.configFile));
  const wanted = sidecarLanguages(options.languages, keepSubtitles);
  const interruption = options.dryRun ? undefined : (await import("../base/interruption.ts")).watchForInterruption();
  const code = await runChore("subs", folder, options, (report) =>
    printing(report, options, (walk) =>
      tidySubs({ ...walk, signal: interruption?.signal, dryRun: report.dryRun, wantedIn: () => wanted }, report.path),
    ),
  );
  return interruption?.exitCode ?? code;
}

export function partsCommand(folder: string, options: TidyOptions): Promise<number> {
  return runChore("parts", folder, options, (report) =>
    printing(report, options, (walk) => tidyParts(walk, report.path)),
  );
}
