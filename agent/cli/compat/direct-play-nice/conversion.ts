import { extname } from "node:path";
import { PlayfitError } from "../../../../shared/base/errors.ts";
import { containerName } from "../../../../shared/media/containers/containers.ts";
import { containerReasons } from "../../../../shared/plan/devices/support.ts";
import type { Plan, PlanRequest } from "../../../../shared/plan/planner/plan.ts";
import { assertCodecPlays } from "../../../base/config/load.ts";
import { containerOfOutput } from "../../../engine/convert/names.ts";
import { planFile, type Run } from "../../../engine/convert/plan-file.ts";
import type { Converted } from "../../../jobs/run-now.ts";
import { progressLine } from "../../progress.ts";
import { logOutcome, logPlan } from "../script/log.ts";
import { assertConsented } from "./consent.ts";
import type { DpnSetup } from "./setup.ts";
import { withJobSlot } from "./slots.ts";
import { ocrModelVariables } from "./variables.ts";

type Conversion = {
  input: string;
  /** Its extension picks the container. */
  output: string;
  /** The source goes to the trash afterwards. */
  replaces: boolean;
  write(run: Run, request: PlanRequest): Promise<Converted>;
};

/** What both modes share: the checks, the wait for a slot, and the log. Gives nothing for an input that plays already. */
export async function convertAsDpn(setup: DpnSetup, conversion: Conversion): Promise<Converted | undefined> {
  const { input, output, replaces, write } = conversion;
  const { log, models } = setup;
  const { settings } = setup.run;
  assertCodecPlays(settings, setup.run.target);
  if (settings.ocrEngine === "external") (await import("../../../engine/ocr/preflight.ts")).assertOcrSettings(settings);
  const request = {
    container: containerFor(setup.run, output),
    sidecarCodeFirst: settings.ocrWriteSrtSidecar,
    dropsOriginals: true,
  };
  const run: Run = {
    ...setup.run,
    probes: new Map(),
    // The tool asks for no consent, so the one here, which goes by who named the device, stands in for the planner's.
    settings: { ...settings, allowQualityLoss: true, validateOutput: settings.validateOutput || replaces },
    onPlan: (plan) => void (replaces && plan.action !== "refuse" && assertConsented(plan, models, settings)),
  };
  const planned = await planFile(run, input, { ...request, inPlace: replaces }, output);
  if (planned.plan.action === "none") {
    const doubts = planned.plan.warnings.filter(({ code }) => code === "may-not-play");
    for (const { message } of doubts) log.warn(`${message}.`);
    const state = doubts.length > 0 ? "breaks no known limit" : "is already direct-play compatible";
    log.info(`"${input}" ${state}, so nothing is written.`);
    return undefined;
  }
  logPlan(log, input, planned.plan);
  warnOfUnusedModels(setup, planned.plan);
  const progress = progressLine();
  const onProgress = process.stderr.isTTY ? progress.update : undefined;
  const outcome = await withJobSlot({ ...run, onProgress }, planned.plan, log, (turn) =>
    write(turn, { ...request, inPlace: replaces }).finally(progress.clear),
  );
  logOutcome(log, outcome);
  return outcome.status === "done" ? outcome : undefined;
}

function containerFor({ target }: Run, output: string): PlanRequest["container"] {
  const container = /^\.mk[as]$/i.test(extname(output)) ? "mkv" : containerOfOutput(output);
  const lacking = target.find((device) => containerReasons(device, container).length > 0);
  if (!lacking) return container;
  const advice =
    "give the output the extension mp4 (in Sonarr or Radarr, with --servarr-output-extension), or name other devices";
  throw new PlayfitError("refused", `${lacking.name} cannot play ${containerName(container)}; ${advice}.`);
}

function warnOfUnusedModels({ log }: DpnSetup, { streams }: Plan): void {
  const names = streams.some(({ action }) => action === "ocr") ? ocrModelVariables() : [];
  if (names.length === 0) return;
  log.warn(`playfit has its own OCR models and ignores ${names.join(", ")}; see its ocr_model and ocr_routes.`);
}
