import { hostname } from "node:os";
import type { ConvertProgress, Tools } from "../../../shared/convert/pipeline/task.ts";
import type { Stream } from "../../../shared/media/info/media-info.ts";
import type { Review } from "../../../shared/media/ocr/review.ts";
import type { Plan, Warning } from "../../../shared/plan/planner/plan.ts";
import { planJson } from "../../../shared/plan/planner/plan-json.ts";
import type { ImportFacts } from "../../../shared/stack/arr/records.ts";
import { hasServices } from "../../base/config/instances.ts";
import { bytesOf } from "../../engine/convert/make.ts";
import type { Run } from "../../engine/convert/plan-file.ts";
import { foldersUsed } from "../../engine/convert/scratch.ts";
import type { GpuSlots } from "../../engine/ffmpeg/gpu-slots.ts";
import type { OcrTabs } from "../../engine/ocr/tabs.ts";
import type { Alerts } from "../../integrations/alerts/alerts.ts";
import { isLibraryArr, type LibraryArr } from "../../integrations/arr/arr-api.ts";
import { type Notifier, notifierFor } from "../../integrations/services/notifier.ts";
import type { Libraries } from "../../library/libraries.ts";
import { libraryOf } from "../../library/locate.ts";
import { arrWarnings } from "../imports/arr-warnings.ts";
import type { TidyNeeds } from "../imports/tidy-subs.ts";
import type { Job } from "../job.ts";
import { planConversion } from "../kinds/conversion.ts";
import { KINDS } from "../kinds/kinds.ts";
import { keepForReview } from "../reviews/store.ts";
import type { Runner } from "../run-job.ts";
import type { AgentTrash } from "../trash/agent-trash.ts";
import type { VersionKeeper } from "../versions/keeper.ts";
import { openVersion, waitWhileMissing } from "../versions/open-version.ts";
import { isWait, type Wait, waitInLane } from "../wait.ts";
import type { Delegate, Outcome, Work } from "../work.ts";
import { demandOf } from "../workers/machine.ts";
import type { WorkerPool } from "../workers/pool.ts";
import type { DiskGuard } from "./disk-guard.ts";
import { lossAlert } from "./loss-alert.ts";
import { type Opened, openJob } from "./open-job.ts";
import { type Records, settlePending } from "./pending-commit.ts";

export type RunnerNeeds = TidyNeeds &
  Records & {
    tools: Tools;
    alerts: Alerts;
    libraries: Libraries;
    ocrTabs: OcrTabs;
    gpus: GpuSlots;
    disks: DiskGuard;
    trash: AgentTrash;
    versions: Pick<VersionKeeper, "keeping" | "onPlanned">;
    workerPool?: WorkerPool;
  };

export type Turn = { id: string; signal: AbortSignal; onProgress(progress: ConvertProgress): void };

/** The queue's side of one turn of a job: its limits, its workers, and the record of each step. */
export class QueueRunner implements Runner {
  readonly isAgent = true;
  readonly notifier?: Notifier;
  private readonly readings = new Map<Stream, Review>();
  private plannedAs?: Job["kind"];

  constructor(
    private readonly needs: RunnerNeeds,
    private readonly turn: Turn,
  ) {
    const services = { arrs: this.arrs(), mediaServers: needs.config.current.mediaServers };
    if (this.job().destination === "download" || !hasServices(services)) return;
    const onWarning = (warning: Warning): void => void this.update({ warnings: [...this.job().warnings, warning] });
    // A webhook may join the job while it runs.
    const facts = (): ImportFacts | undefined => this.job().import?.facts;
    const notifier = notifierFor({ outbox: needs.outbox, services, jobId: turn.id, facts, onWarning });
    // A link has no commit, so the keeper tells of it, which it does after a crash too.
    this.notifier = { ...notifier, holdVersion: async (change) => this.job().pending && notifier.holdVersion(change) };
  }

  async plan(): Promise<Work | Wait> {
    const { versions, disks } = this.needs;
    const given = this.job();
    const opened = await (given.destination === "version"
      ? openVersion(versions.keeping, disks, given)
      : openJob(this.needs, given));
    if (isWait(opened)) return opened;
    const { destination, request: asked, ...config } = opened;
    const job = this.update({ warnings: [] });
    const run = this.runWith(config, job);
    this.plannedAs = job.kind;
    const work = await KINDS[job.kind]({
      job,
      run,
      jobs: this.needs.jobs,
      config: this.needs.config.current,
      arrs: this.arrs(),
      convert: (changes, request) =>
        planConversion({ ...run, ...changes }, job.path, { ...asked, ...request }, destination),
    });
    if (isWait(work)) return work;
    if (work.lane && job.destination === "version")
      versions.onPlanned(job, work.plan ? bytesOf(work.plan) : work.bytes);
    if (work.lane && work.lane !== job.lane) return waitInLane(work.lane);
    // Planning can take minutes, and nothing may be written where a mirror was until then.
    return (await waitWhileMissing(versions.keeping, job)) ?? work;
  }

  async admit(work: Work): Promise<{ worker?: Delegate } | Wait> {
    const { lane = "copy", plan, film, bytes, run, isCurrent, asRewrite } = work;
    const { config, disks, workerPool, alerts } = this.needs;
    const lowDisk = await disks.waitWhileShort(foldersUsed(film, run.settings), bytes, this.job());
    if (lowDisk) return lowDisk;
    this.turn.signal.throwIfAborted();

    // Workers see only the libraries and their mirrors, and only convert.
    const { path, version = "" } = this.job();
    const library = run.elsewhere && !asRewrite ? libraryOf(config.current.libraries, path) : undefined;
    const mirror = library?.versions.find(({ name }) => name === version)?.folder;
    const demand = library && plan ? demandOf([library.root, mirror].join(), plan, run.settings) : undefined;
    // After an edit that was declined, the job still holds its place on this machine.
    workerPool?.release(this.turn.id);
    const assignment = workerPool?.assign(this.turn.id, lane, demand) ?? { name: hostname() };
    if (isWait(assignment)) return assignment;
    const startedAt = new Date().toISOString();
    const job = this.update({ status: "running", waiting: null, worker: assignment.name, startedAt });
    // An import may have taken the job over since it was planned.
    if (job.kind !== this.plannedAs || (await isCurrent?.()) === false) return waitInLane("plan");

    const alert = lossAlert(job, run.target);
    if (alert) alerts.raise("quality-lowered", alert.title, `"${film}": ${alert.message}`, job);
    return assignment;
  }

  onWait({ waiting }: Wait): void {
    this.update({ waiting });
  }

  async beforeCommit({ plan, output, films, sidecars, warnings, madeBy, fallback }: Outcome): Promise<void> {
    const kept = plan
      ? [...this.readings].map(([source, read]) => keepForReview(this.turn.id, plan, source, read))
      : [];
    // The film is sound without them, so a full home folder must not fail it.
    const reviews = (await Promise.allSettled(kept)).flatMap((each) => (each.status === "fulfilled" ? each.value : []));
    const job = this.job();
    const becomes = { status: "done" as const, plan: planOf(job, plan), output, films, sidecars, madeBy, fallback };
    // The film that is put in place last bears witness for all.
    const last = films.findLast(({ hasReplaced }) => hasReplaced) ?? films.at(-1);
    this.update({ reviews, warnings: [...job.warnings, ...warnings], pending: last && { ...last, becomes } });
    await this.needs.db.flush();
  }

  afterCommit = (): Promise<Job> => settlePending(this.needs, this.turn.id);

  private runWith(config: Omit<Opened, "destination">, { id, destination }: Job): Run {
    const { tools, jobs, ocrTabs, gpus, workerPool } = this.needs;
    const { signal, onProgress } = this.turn;
    const inLibrary: Partial<Run> = {
      elsewhere: workerPool?.elsewhere(),
      onReview: (source, review) => this.readings.set(source, review),
    };
    return {
      ...tools,
      ...config,
      ...(destination === "replace" && inLibrary),
      ...(destination === "version" && { elsewhere: inLibrary.elsewhere }),
      signal,
      onProgress,
      probes: jobs.probesOf(id),
      withOcrTabs: (options) => ocrTabs.offload(options),
      withGpu: (choices, work) => gpus.use(choices, config.settings.jobsPerGpu, signal, work),
      onPlan: (plan) => {
        const job = this.job();
        const ofArr = destination === "version" ? [] : arrWarnings(job, this.arrs(), plan);
        this.update({ plan: planOf(job, plan), warnings: [...job.warnings, ...ofArr] });
      },
    };
  }

  private arrs(): LibraryArr[] {
    const { destination, import: event } = this.job();
    const all = destination === "download" ? [] : this.needs.config.current.arrs.filter(isLibraryArr);
    return all.filter(({ kind }) => kind === (event?.facts?.kind ?? kind));
  }

  private job(): Job {
    return this.needs.jobs.get(this.turn.id);
  }

  private update(changes: Partial<Job>): Job {
    return this.needs.jobs.update(this.turn.id, changes);
  }
}

export const planOf = ({ uploadName, path }: Job, plan?: Plan): Job["plan"] =>
  plan ? planJson(uploadName ?? path, plan) : null;
