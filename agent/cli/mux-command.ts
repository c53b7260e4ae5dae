import { dirname, resolve } from "node:path";
import { errorFields } from "../../shared/base/errors.ts";
import { withFlag } from "../../shared/convert/mux/flags.ts";
import { assertMuxable } from "../../shared/convert/mux/plan.ts";
import { muxPlanJson } from "../../shared/convert/mux/plan-json.ts";
import { emptyMuxSettings, type MuxSettings, withPaths } from "../../shared/convert/mux/settings.ts";
import { assertFinished } from "../base/files/being-written.ts";
import { disk } from "../base/files/disk.ts";
import { explain } from "../base/files/explain.ts";
import { spelledOnDisk } from "../base/files/letter-case.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { print, printError, printJson, styled } from "../base/log/terminal.ts";
import { assertFile, planFiles } from "../engine/mux/plan-files.ts";
import { loadMuxSettings, saveMuxSettings } from "../engine/mux/settings-file.ts";
import { mendIfHalfEdited, recoverFolder } from "../engine/trash/recover.ts";
import { muxWork } from "../jobs/kinds/mux.ts";
import { runNow } from "../jobs/run-now.ts";
import type { GivenFlags } from "./mux-options.ts";
import { muxPlanView } from "./mux-view.ts";
import type { CommonOptions } from "./options.ts";
import { warningLines } from "./plan-view.ts";
import { progressLine } from "./progress.ts";
import { shortPath } from "./report.ts";
import { configuredServices } from "./services.ts";
import { startRun } from "./start-run.ts";
import { sweepAfterCommand } from "./sweep-trash.ts";

type MuxOptions = CommonOptions & { dryRun?: boolean; overwrite?: boolean; settings?: string; saveSettings?: string };

export async function muxCommand(inputs: string[], flags: GivenFlags, options: MuxOptions): Promise<number> {
  const { json, dryRun, overwrite = false, saveSettings, title, ...common } = options;
  const settings = await settingsOf(inputs, flags, options.settings);
  const interruption = watchForInterruption();
  const progress = progressLine();
  const run = { ...(await startRun(common)), signal: interruption.signal, onProgress: progress.update };
  if (!dryRun) for (const input of settings.inputs) await mendIfHalfEdited(input).then(() => assertFinished(input));
  const plan = await planFiles(run, settings);
  if (!json) print(muxPlanView(plan));
  try {
    assertMuxable(plan);
    if (saveSettings) await saveMuxSettings(saveSettings, settings);
    if (dryRun) {
      if (json) printJson(muxPlanJson(plan));
      return 0;
    }
    await recoverFolder(dirname(settings.output));
    const work = await muxWork(run, plan, overwrite);
    const { films, warnings, madeBy, fallback } = await runNow(work, {
      services: configuredServices(run.settings),
    }).finally(progress.clear);
    const outputs = films.map(({ path }) => path);
    const replaced = films.filter(({ hasReplaced }) => hasReplaced).map(({ path }) => path);
    if (replaced.length > 0) await sweepAfterCommand(run);
    const all = [...plan.warnings, ...warnings];
    const undo = replaced.length > 0 ? ['  What it replaced is in the trash; "playfit undo" brings it back.'] : [];
    const done = styled("green", `  Done: ${outputs.map(shortPath).join(", ")}`);
    if (json)
      printJson({
        ...muxPlanJson(plan),
        warnings: all,
        status: "done",
        outputs,
        replaced,
        madeBy,
        fallback,
        error: null,
      });
    else print([...warningLines(warnings), done, ...undo].join("\n"));
    return 0;
  } catch (thrown) {
    // Ctrl-C reaches ffmpeg too, whose death must not be taken for the cause.
    const error = explain(run.signal.aborted ? run.signal.reason : thrown);
    printError(error);
    if (json)
      printJson({ ...muxPlanJson(plan), status: "failed", outputs: [], ...errorFields(error), errorCode: error.code });
    return interruption.exitCode ?? 1;
  }
}

/** Inputs and flags outrank the saved settings, which can so serve for the next episode. */
async function settingsOf(inputs: string[], flags: GivenFlags, saved?: string): Promise<MuxSettings> {
  let settings = saved ? await loadMuxSettings(saved) : emptyMuxSettings();
  if (inputs.length > 0) settings = { ...settings, inputs };
  for (const [name, value = ""] of flags) {
    settings =
      name === "chapters" ? { ...settings, chapters: await chaptersIn(value) } : withFlag(settings, name, value);
  }
  const spelled = new Map<string, string>();
  for (const path of [...settings.inputs, settings.output]) spelled.set(path, await spelledOnDisk(resolve(path)));
  return withPaths(settings, (path) => spelled.get(path) ?? resolve(path));
}

async function chaptersIn(path: string): Promise<MuxSettings["chapters"]> {
  const { LARGEST_CHAPTER_FILE, readChapterFile } = await import("../../shared/convert/mux/chapter-files.ts");
  await assertFile(path);
  return readChapterFile(await disk.read(path, (source) => source.read(0, LARGEST_CHAPTER_FILE + 1)), path);
}
