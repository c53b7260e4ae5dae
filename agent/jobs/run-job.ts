import { hostname } from "node:os";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, PlayfitError } from "../../shared/base/errors.ts";
import type { Progress } from "../../shared/convert/pipeline/task.ts";
import type { Stream } from "../../shared/media/info/media-info.ts";
import type { Review } from "../../shared/media/ocr/review.ts";
import type { Plan, Warning } from "../../shared/plan/planner/plan.ts";
import { planJson } from "../../shared/plan/planner/plan-json.ts";
import { SERVICE_NAMES } from "../../shared/plan/settings/services.ts";
import { lossesOf } from "../../shared/stack/arr/file-fields.ts";
import { fingerprint } from "../base/files/identity.ts";
import { assertDevicesChosen, convertInPlace, inPlaceDestination } from "../engine/convert/in-place.ts";
import type { Outcome } from "../engine/convert/outcome.ts";
import type { Run } from "../engine/convert/plan-file.ts";
import { makeInWorkspace } from "../engine/convert/stage.ts";
import { isManager, type ManagerInstance } from "../integrations/arr/manager.ts";
import { holdFollowUps } from "../integrations/services/follow-ups.ts";
import type { Libraries } from "../library/libraries.ts";
import { type Located, libraryOf, locate } from "../library/locate.ts";
import type { Context } from "./context.ts";
import { tidyImport } from "./imports/tidy-subs.ts";
import { identityOf, isActive, type Job } from "./job.ts";
import { assertOrderStands, orderOf } from "./order.ts";
import type { DiskGuard } from "./queue/disk-guard.ts";
import type { GpuSlots } from "./queue/gpu-slots.ts";
import { settleHandover } from "./queue/handover.ts";
import { Deferral, holdWhileUnwanted, holdWhileYoung, isBeingPlayed, LOOK_AGAIN_MS, PLAYING } from "./queue/holds.ts";
import { keepForReview } from "./reviews/store.ts";
import type { Crew, Seat } from "./workers/crew.ts";

export type Workshop = { context: Context; libraries: Libraries; gpus: GpuSlots; disks: DiskGuard; crew?: Crew };
export type Turn = { id: string; signal: AbortSignal; onProgress(progress: Progress): void };

/** Takes a job as far as its lane allows. It ends done or skipped, or throws: a `Deferral`, or the failure. */
export async function runJob(workshop: Workshop, { id, signal, onProgress }: Turn): Promise<void> {
  const { context, gpus, disks, crew } = workshop;
  const { jobs, config } = context;
  await holdWhileOffline(workshop, jobs.get(id));
  if (!isActive(await settleHandover(context, id))) return;

  const file = await locateSource(context, jobs.get(id));
  const { path, library, stats } = file;
  const job = jobs.update(id, {
    path,
    identity: identityOf(stats),
    sizeBefore: stats.size,
    settingsKey: library.settingsKey,
  });
  if (!job.repack) assertDevicesChosen(library.settings);
  holdWhileYoung(job, file);
  await tidyImport(context, job, file);
  if (job.lane !== "plan") await holdWhileUnwanted(job, file, config.mediaServers);

  const arrs = config.arrs.filter(isManager).filter(({ kind }) => kind === (job.import?.facts?.kind ?? kind));
  const { settings, target, request, knownTexts, warnings } = await orderOf(jobs, job, file, arrs);
  const readings = new Map<Stream, Review>();
  let seat: Seat = { name: hostname() };
  const run: Run = {
    elsewhere: crew?.elsewhere(),
    make: (making) => (seat.make ?? makeInWorkspace)(making).finally(() => crew?.leave(id)),
    ...context.tools,
    settings,
    target,
    knownTexts,
    signal,
    onProgress,
    onReview: (source, review) => readings.set(source, review),
    withLenders: (options) => context.lenders.lend(options),
    onPlan: (plan) =>
      jobs.update(id, { plan: planJson(path, plan), warnings: [...warnings, ...arrWarnings(job, arrs, path, plan)] }),
    withGpu: (choices, work) => gpus.use(choices, settings.jobsPerGpu, signal, work),
  };
  const outcome = await convertInPlace(run, path, {
    request,
    async beforeWork(plan) {
      const lane = plan.action === "transcode" ? "encode" : "copy";
      if (lane !== job.lane) throw new Deferral({ lane });
      await disks.holdWhileShort([dirname(path), ...(settings.workDir ? [settings.workDir] : [])], plan.result.size);
      signal.throwIfAborted();
      seat = crew?.seat({ job: id, library: library.root, lane, plan, settings }) ?? seat;
      const running = jobs.update(id, {
        status: "running",
        waiting: null,
        worker: seat.name,
        startedAt: new Date().toISOString(),
      });
      await assertOrderStands(jobs, running, request);
      const risk = running.warnings.find(({ code }) => code === "arr-may-download-again");
      if (risk)
        context.alert(
          "quality-lowered",
          "A film's resolution is being lowered",
          `"${path}": ${risk.message}.`,
          running,
        );
    },
    async beforeSwap(outcome, resultFile) {
      while (await isBeingPlayed(file, config.mediaServers)) {
        jobs.update(id, { waiting: PLAYING });
        await sleep(LOOK_AGAIN_MS / 3, undefined, { signal });
      }
      const kept = [...readings].map(([source, review]) => keepForReview(id, outcome.plan, source, review));
      // The film is sound without them, so a full home folder must not fail it.
      const reviews = (await Promise.allSettled(kept)).flatMap((each) =>
        each.status === "fulfilled" ? each.value : [],
      );
      jobs.update(id, { reviews, textChecksum: request.corrected?.checksum });
      await prepareHandover(context, jobs.get(id), arrs, outcome, await fingerprint(resultFile));
    },
  });
  if (outcome.status === "done") return void (await settleHandover(context, id));
  if (!job.repack) jobs.rest(path, identityOf(stats), library.settingsKey);
  const ending = { plan: planJson(path, outcome.plan), output: path, worker: seat.name, waiting: null };
  jobs.update(id, { status: "skipped", ...ending, finishedAt: new Date().toISOString() });
}

async function holdWhileOffline({ context, libraries }: Workshop, { path }: Job): Promise<void> {
  const library = libraryOf(context.config.libraries, path);
  const message = library && (await libraries.problemOf(library));
  if (message) throw new Deferral({ reason: "offline", message });
}

function locateSource({ config }: Context, job: Job): Promise<Located> {
  return locate(config.libraries, job.path).catch((cause: unknown) => {
    if (!job.import || !hasCode(cause, "not-found", "outside-library")) throw cause;
    const kind = job.import.facts?.kind;
    const sender = kind ? SERVICE_NAMES[kind] : "The webhook";
    const [code, problem, advice] = hasCode(cause, "not-found")
      ? (["path-not-found", `there is no file at "${job.path}"`, "mount that folder where playfit can see it"] as const)
      : (["outside-library", `"${job.path}" is not a file of a library`, "add the folder with --library"] as const);
    const message = `${sender} reported "${job.import.reported}", but ${problem}. Add a path_map for it, or ${advice}; then retry.`;
    throw new PlayfitError(code, message, { cause });
  });
}

/** What the user should know of the Arr's side before the work starts. */
function arrWarnings(job: Job, arrs: readonly ManagerInstance[], path: string, plan: Plan): Warning[] {
  const kind = job.import?.facts?.kind;
  const arr = kind ? SERVICE_NAMES[kind] : "Sonarr or Radarr";
  const warnings: Warning[] = [];
  if ((kind || arrs.length > 0) && lossesOf(plan).loweredTo) {
    const message = `The resolution is lowered, so ${arr} may download the title again; set its profile's cutoff no higher than the new quality`;
    warnings.push({ code: "arr-may-download-again", message });
  }
  if (kind && arrs.length === 0 && plan.action !== "refuse" && inPlaceDestination(path, plan) !== path) {
    const variables = `${kind.toUpperCase()}_BASE_URL and ${kind.toUpperCase()}_API_KEY`;
    const message = `The file's name changes, and at its next scan ${arr} will forget its details and delete the sidecars that it tracks; set ${variables}`;
    warnings.push({ code: "arr-not-connected", message });
  }
  return warnings;
}

async function prepareHandover(
  context: Context,
  job: Job,
  arrs: ManagerInstance[],
  outcome: Outcome,
  print: string,
): Promise<void> {
  const { plan, output, sidecars } = outcome;
  const warnings = [...job.warnings, ...outcome.warnings];
  const becomes = {
    status: "done" as const,
    plan: planJson(job.path, plan),
    output,
    sidecars,
    warnings,
    resultFingerprint: print,
  };
  const handover = { path: output, fingerprint: print, becomes };
  context.jobs.update(job.id, { handover });
  const change = {
    before: job.path,
    after: output,
    fingerprint: print,
    losses: lossesOf(plan),
    facts: job.import?.facts,
  };
  const untold = await holdFollowUps(
    context.outbox,
    { arrs, mediaServers: context.config.mediaServers },
    job.id,
    change,
  );
  context.jobs.update(job.id, {
    handover: { ...handover, becomes: { ...becomes, warnings: [...warnings, ...untold] } },
  });
  await context.db.flush();
}
