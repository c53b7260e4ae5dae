import { buffer } from "node:stream/consumers";
import { PlayfitError } from "../../shared/base/errors.ts";
import { analyseCompose } from "../../shared/stack/path-doctor/compose/analyse.ts";
import type { ComposeReport, FixRequest, PathFinding } from "../../shared/stack/path-doctor/schemas.ts";
import { decodeText } from "../../shared/stack/sync/documents/parse.ts";
import { print, printError, printJson } from "../base/log/terminal.ts";
import { checkPaths } from "../stack/path-doctor/check.ts";
import { diagnoseError } from "../stack/path-doctor/diagnose.ts";
import { fixPaths } from "../stack/path-doctor/fix.ts";
import type { CommonOptions } from "./options.ts";
import { readComposeFiles } from "./path-doctor-files.ts";
import { checkText, composeText, diagnosisText, fixText } from "./path-doctor-view.ts";
import { writeOutput } from "./report-file.ts";
import { withStack } from "./with-stack.ts";

type Options = CommonOptions &
  Omit<FixRequest, "message"> & {
    check?: boolean;
    compose?: string[];
    envFile?: string;
    nas?: boolean;
    output?: string;
    overwrite?: boolean;
  };

type Report = { findings: PathFinding[]; failures?: string[]; reason?: string };

/** Gives the exit code. */
function show<Shown extends Report>(report: Shown, text: (report: Shown) => string, options: Options): number {
  const { findings, failures = [], reason } = report;
  const shown = options.json || reason ? "" : text(report);
  if (options.json) printJson(report);
  else if (shown) print(shown);
  const troubles = reason ? [reason] : failures;
  for (const message of troubles) printError(new PlayfitError("unreadable", message));
  return Number(troubles.length > 0 || Boolean(options.check && findings.some(({ severity }) => severity !== "note")));
}

async function fix(options: Options, message?: string): Promise<number> {
  const { instance, apply, only } = options;
  const report = await withStack(options, (stack) => fixPaths(stack, { message, instance, apply, only }));
  return show(report, fixText, options) || Number(report.mappings.some(({ outcome }) => outcome === "failed"));
}

export async function checkCommand(options: Options): Promise<number> {
  if (options.apply || options.only) return fix(options);
  const report = await withStack(options, (stack) => checkPaths(stack, { instance: options.instance }));
  return show(report, checkText, options);
}

export async function errorCommand(words: string[], options: Options): Promise<number> {
  const isPiped = words.join() === "-" || (words.length === 0 && !process.stdin.isTTY);
  const message = isPiped ? decodeText(await buffer(process.stdin)) : words.join(" ");
  if (!message.trim())
    throw new PlayfitError(
      "usage",
      'Give the message in quotes, or pipe a log in: playfit paths error "Import failed, …"',
    );
  if (options.apply || options.only) return fix(options, message);
  const files = await readComposeFiles(options.compose ?? [], options.envFile);
  const request = { message, instance: options.instance, files };
  return show(await withStack(options, (stack) => diagnoseError(stack, request)), diagnosisText, options);
}

export async function composeCommand(paths: string[], options: Options): Promise<number> {
  const files = await readComposeFiles(paths.length > 0 ? paths : ["."], options.envFile);
  const report = analyseCompose({ files, nas: options.nas });
  if (options.output) await writeCorrected(report, options.output, options.overwrite);
  return show(report, () => composeText(report, options.output), options);
}

async function writeCorrected({ corrected }: ComposeReport, output: string, overwrite?: boolean): Promise<void> {
  const [file, second] = corrected;
  if (second) throw new PlayfitError("usage", "Several files need correcting; leave out --output to see them all.");
  if (file) await writeOutput(output, file.text, overwrite);
}
