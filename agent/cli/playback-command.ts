import { resolve } from "node:path";
import { type PlaybackReport, reportQuerySchema } from "../../shared/api/playback.ts";
import { hasCode, messageOf, PlayfitError } from "../../shared/base/errors.ts";
import { formatCount } from "../../shared/base/text/units.ts";
import { print, printError, printJson, printWarning } from "../base/log/terminal.ts";
import { runningAgent } from "../server/running-agent.ts";
import type { StackContext } from "../stack/context.ts";
import { type CommonOptions, parsedAs } from "./options.ts";
import { reportLines } from "./playback-view.ts";
import { shortPath } from "./report.ts";
import { withStack } from "./with-stack.ts";

type Options = CommonOptions & { days?: string; fix?: true | string[] };

export function playbackCommand(options: Options): Promise<number> {
  const { days } = parsedAs(reportQuerySchema, { days: options.days }, "--days");
  return withStack(options, async (stack) => {
    if (options.fix) return fix(stack, days, options);
    const report = await readReport(stack, days);
    if (options.json) printJson(report);
    else print(reportLines(report, days).join("\n"));
    return 0;
  });
}

/** A running agent knows its own flags, and how its servers answer. */
async function readReport(stack: StackContext, days: number): Promise<PlaybackReport> {
  try {
    return await runningAgent(stack).playbackReport({ query: { days } });
  } catch (error) {
    if (hasCode(error, "unauthorized")) printWarning(`${messageOf(error)} This report goes by the config alone.`);
    else if (!hasCode(error, "service-unreachable")) throw error;
  }
  const { storedRecords } = await import("../playback/report/records.ts");
  const { playbackReport } = await import("../playback/report/report.ts");
  const report = await playbackReport(await storedRecords(stack.config, stack.db), days);
  if (stack.config.libraries.length === 0 && report.causes.length > 0)
    printWarning("No library is set here, so no fix is listed; start the agent, or give --library and --device.");
  return report;
}

async function fix(stack: StackContext, days: number, { fix: given, json }: Options): Promise<number> {
  const paths = Array.isArray(given) ? given.map((path) => resolve(path)) : undefined;
  const queued = await runningAgent(stack).queueFixes({ body: { days, paths } });
  for (const { path, message } of queued.refused) printError(new PlayfitError("refused", message), shortPath(path));
  if (json) printJson(queued);
  else print(queued.jobs.length > 0 ? `Queued ${formatCount(queued.jobs.length, "job")}.` : "Nothing was queued.");
  return queued.refused.length > 0 ? 1 : 0;
}
