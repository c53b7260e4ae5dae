import type { Message } from "../../../shared/base/text/message.ts";
import type { Movie, Series } from "../../../shared/stack/rules/arr-facts.ts";
import { type Decision, decide, keyOf, lowersQuality, type RuleSet } from "../../../shared/stack/rules/decide.ts";
import { isMatch } from "../../../shared/stack/rules/evaluate.ts";
import type { Item, ScannedFile } from "../../../shared/stack/rules/model.ts";
import { explain } from "../../base/files/explain.ts";
import { type ArrClient, arrClient } from "../../integrations/arr/client.ts";
import { confirmDelete } from "../../integrations/arr/confirm-delete.ts";
import {
  type MovieOrSeries,
  readEpisodeFiles,
  readList,
  readTags,
  readTitle,
} from "../../integrations/arr/read-lists.ts";
import { BATCH_PRIORITY } from "../../jobs/queue/intake.ts";
import { JobStore } from "../../jobs/queue/job-store.ts";
import { Tickets } from "../../jobs/queue/tickets.ts";
import { audited } from "../audit.ts";
import type { StackContext } from "../context.ts";
import type { RulesRun } from "./gather.ts";
import type { Arr } from "./services.ts";
import { itemsOf } from "./titles.ts";

/** What is about to be written, and what the audit log keeps of it. */
type PlannedWrite = { details: object; write(): Promise<unknown> };

type Ending = Pick<Decision, "status" | "reason">;

/** One at a time. The first failure ends the run. */
export async function applyDecisions(
  run: RulesRun,
  ruleSet: RuleSet,
  planned: readonly Decision[],
): Promise<{ decisions: Decision[]; error?: Message }> {
  const decisions: Decision[] = [];
  let error: Message | undefined;
  for (const decision of planned) {
    if (decision.status !== "planned") decisions.push(decision);
    else if (error) decisions.push({ ...decision, status: "skipped", reason: "The run had stopped." });
    else {
      const ending = await applyOne(run, ruleSet, decision).catch((thrown: unknown) => {
        error = explain(thrown);
        return { status: "failed", reason: error } as const;
      });
      decisions.push({ ...decision, ...ending });
    }
  }
  return { decisions, error };
}

async function applyOne(run: RulesRun, ruleSet: RuleSet, decision: Decision): Promise<Ending> {
  const { item, action, findings, byNull, files = [] } = decision;
  const arr = run.services.arrs.find(({ name, kind }) => name === item.instance && kind === item.target) as Arr;
  const title = await readTitle(arr, item.id, run.limits);
  // Read before the title is believed to be gone, since a proxy answers 404 for an Arr that is down.
  const tags = await readTags(arr, run.limits);
  const fresh = title && itemsOf(arr, title, tags).find(({ season }) => season === item.season);
  if (!title || !fresh || !stillStands(decision, fresh, ruleSet)) {
    return { status: "skipped", reason: "It changed in its Arr during the run." };
  }

  const { details, write } = await (action === "convert"
    ? conversion(run.stack, files)
    : arr.kind === "radarr"
      ? movieWrite(run, arr, title, action === "delete")
      : seasonWrite(run, arr, title as Series, decision));
  const rules = findings.filter(({ rule, outcome }) => rule.action === action && isMatch(outcome));
  const why = { rules: rules.map(({ rule }) => rule.name), byNull, lowersQuality: lowersQuality(decision) };
  const record = { tool: "rules", instance: arr.name, action, subject: item.title };
  await audited(run.stack, { ...record, details: { ...why, ...details } }, write);
  return { status: "done", reason: decision.reason };
}

/** Reading a large library takes minutes, in which someone may have tagged the item to keep it. */
function stillStands(decision: Decision, fresh: Item, ruleSet: RuleSet): boolean {
  const { item } = decision;
  const again = decide({ ...item, facts: { ...item.facts, ...fresh.facts } }, ruleSet);
  const isSame = fresh.catalogueId === item.catalogueId && fresh.bytes === item.bytes;
  return isSame && again.status === "planned" && keyOf(again) === keyOf(decision);
}

/** A delete is sent once. If its answer is lost, the Arr is asked what became of it. */
const writer = <Kind extends Arr["kind"]>({ limits }: RulesRun, arr: Arr): ArrClient<Kind> =>
  arrClient<Kind>(arr, { ...limits, retries: 0 });

function movieWrite(run: RulesRun, arr: Arr, title: MovieOrSeries, deletes: boolean): PlannedWrite {
  const { id, tmdbId, path, qualityProfileId, monitored, tags, hasFile, movieFile } = title as Movie;
  const api = writer<"radarr">(run, arr);
  // The folder of a film without a file may hold one that Radarr has lost track of, and that no preview has shown.
  const query = { deleteFiles: Boolean(hasFile ?? movieFile), addImportExclusion: false };
  // The tags are read since a proxy answers 404 for an Arr that is down.
  const isGone = async () => !(await readTitle(arr, id, run.limits)) && Boolean(await readTags(arr, run.limits));
  return {
    details: { id, tmdbId, path, qualityProfileId, monitored, tags, file: movieFile?.path },
    write: () =>
      deletes
        ? confirmDelete(() => api.DELETE("/api/v3/movie/{id}", { params: { path: { id }, query } }), isGone)
        : api.PUT("/api/v3/movie/editor", { body: { movieIds: [id], monitored: false } }),
  };
}

/** The season is unmonitored before its files go, or Sonarr would download them again. */
async function seasonWrite(run: RulesRun, arr: Arr, series: Series, decision: Decision): Promise<PlannedWrite> {
  const { season } = decision.item;
  const { id, tvdbId } = series;
  const api = writer<"sonarr">(run, arr);
  const route = `episode?seriesId=${id}&seasonNumber=${season}`;
  const episodes = await readList<{ id: number; monitored?: boolean }>(arr, route, run.limits);
  const episodeIds = episodes.filter(({ monitored }) => monitored).map((episode) => episode.id);
  const allFiles = decision.action === "delete" ? await readEpisodeFiles(arr, id, run.limits) : [];
  const files = allFiles.filter(({ seasonNumber }) => seasonNumber === season);
  const seasons = series.seasons?.map((each) => (each.seasonNumber === season ? { ...each, monitored: false } : each));
  return {
    details: { id, tvdbId, season, monitoredEpisodeIds: episodeIds, files: files.map(({ path }) => path) },
    async write() {
      await api.PUT("/api/v3/series/{id}", { params: { path: { id: String(id) } }, body: { ...series, seasons } });
      // They follow their season only if its own flag has changed.
      if (episodeIds.length > 0) await api.PUT("/api/v3/episode/monitor", { body: { episodeIds, monitored: false } });
      const episodeFileIds = files.map((file) => file.id);
      if (files.length === 0) return;
      await confirmDelete(
        () => api.DELETE("/api/v3/episodefile/bulk", { body: { episodeFileIds } }),
        async () => (await readEpisodeFiles(arr, id, run.limits)).every((file) => !episodeFileIds.includes(file.id)),
      );
    },
  };
}

/** A command puts the jobs in the agent's database, where the agent finds them. */
function conversion({ db, addJob }: StackContext, files: readonly ScannedFile[]): PlannedWrite {
  const jobs = new JobStore(db);
  return {
    details: { files: files.map(({ path }) => path) },
    async write() {
      for (const { path, lowersQuality } of files.filter((file) => !jobs.activeAt(file.path))) {
        const job = { path, origin: "api", priority: BATCH_PRIORITY, sparesQuality: !lowersQuality } as const;
        if (addJob) addJob(job);
        else new Tickets(db).put(jobs.add(job));
      }
      await db.flush();
    },
  };
}
