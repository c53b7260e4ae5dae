import { basename, resolve } from "node:path";
import { type ChoreReport, NOTHING_FOUND, REPACK_CONTAINERS } from "../../shared/convert/tidy/report.ts";
import { choice } from "../../shared/plan/settings/values.ts";
import { type Found, isIgnoredName, isVideoName } from "../base/files/walk.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { recoverFolder } from "../engine/trash/recover.ts";
import { planConversion } from "../jobs/kinds/conversion.ts";
import { convertNow, type InStep } from "../jobs/run-now.ts";
import { IN_PLACE } from "../jobs/work.ts";
import { repackConfig, repackFilter, repackLine } from "../library/tidy/container.ts";
import { commonFolder, failedLine } from "../library/tidy/folders.ts";
import { type FileWork, runBatch, videosAtEach } from "./batch.ts";
import { parsedAs } from "./options.ts";
import { configuredServices, withServices } from "./services.ts";
import { startRun } from "./start-run.ts";
import { sweepAfterCommand } from "./sweep-trash.ts";
import { runChore, type TidyOptions } from "./tidy-command.ts";

export async function repackCommand(
  given: string[],
  options: TidyOptions & { to: string; from?: string },
): Promise<number> {
  const to = parsedAs(choice("container", REPACK_CONTAINERS), options.to.replace(/^\./, ""), "--to");
  const isPicked = repackFilter(to, options.from);
  const named = given.map((path) => resolve(path));
  const folder = await commonFolder(named);
  // A shell's `*` also names discs and recycle bins, which a walk of their folder would not enter.
  const paths = named.filter((path) => named.length === 1 || !isIgnoredName(basename(path)));
  const interruption = watchForInterruption();
  const { signal } = interruption;
  const usual = await startRun(options);
  const { request, ...config } = repackConfig(usual.settings, to);

  const services = configuredServices(usual.settings);

  async function* picked({ dryRun, items }: ChoreReport): AsyncGenerator<Found> {
    const seen = new Set<string>();
    for await (const found of videosAtEach(paths, usual.settings, dryRun ? undefined : recoverFolder)) {
      if (seen.has(found.path)) continue;
      seen.add(found.path);
      if (found.error) items.push(failedLine(found.path, found.error));
      if (found.error || (isVideoName(found.path) && isPicked(found.path))) yield found;
    }
  }
  const code = await runChore("container", folder, options, async (report) => {
    const repack =
      (inStep: InStep): FileWork =>
      async (run, path) => {
        try {
          const outcome = report.dryRun ? undefined : await convertNow(run, path, request, IN_PLACE, inStep);
          const { plan } = outcome ?? (await planConversion(run, path, request, IN_PLACE));
          report.items.push(repackLine(path, plan, outcome ? "done" : "planned", outcome?.warnings));
          return outcome;
        } catch (thrown) {
          report.items.push(failedLine(path, signal.aborted ? signal.reason : thrown));
          throw thrown;
        }
      };
    const run = { ...usual, ...config, signal };
    await withServices({ services, signal }, paths, (inStep) =>
      runBatch(run, picked(report), options.json === true, repack(inStep), NOTHING_FOUND.container),
    );
    if (!report.dryRun) await sweepAfterCommand(usual);
  });
  return interruption.exitCode ?? code;
}
