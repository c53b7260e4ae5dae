import { setImmediate } from "node:timers/promises";
import { toOurPath } from "../../../shared/base/paths/path-map.ts";
import { msg } from "../../../shared/base/text/message.ts";
import { kindsLost } from "../../../shared/plan/planner/loss-gist.ts";
import type { Movie } from "../../../shared/stack/rules/arr-facts.ts";
import { fileFacts } from "../../../shared/stack/rules/file-facts.ts";
import { type Item, type ScannedFile, together } from "../../../shared/stack/rules/model.ts";
import { type ArrFile, type MovieOrSeries, readEpisodeFiles } from "../../integrations/arr/read-lists.ts";
import { eachAtOnce } from "../../integrations/services/read-lists.ts";
import { identityFrom } from "../../jobs/job.ts";
import { JobStore } from "../../jobs/queue/job-store.ts";
import { VersionIndex } from "../../jobs/versions/version-index.ts";
import { FileIndex } from "../../library/file-index.ts";
import type { RulesRun } from "./gather.ts";
import { targetNamed } from "./load.ts";
import type { Arr } from "./services.ts";

const RESTING = "It has had a job already, which may have failed or been undone. Queue it by hand to try again.";

function scanner({ stack, file }: RulesRun, arr: Arr): (record: Omit<ArrFile, "id">) => ScannedFile | undefined {
  const index = new FileIndex(stack.db);
  const versions = new VersionIndex(stack.db);
  const jobs = new JobStore(stack.db);
  const tests = file.rules.flatMap((rule) => rule.tests).filter(({ field }) => field === "playfit.plays_on");
  const devices = new Map(tests.flatMap(({ names }) => names).map((name) => [name, targetNamed(stack, name)]));
  return (record) => {
    const path = toOurPath(arr.pathMap, record.path ?? "");
    const indexed = index.get(path);
    // With another size it is not the file that was scanned, but an upgrade of it.
    if (!indexed || indexed.size !== record.size) return undefined;
    const media = index.mediaOf(path);
    const plan = index.planOf(path);
    const settings = stack.config.libraries.find(({ root }) => root === indexed.library)?.settings;
    const made = versions.madeOf(path).map((version) => version.media);
    const facts = media && fileFacts(media, indexed.action, devices, settings ?? stack.config.settings, made);
    if (!facts || !plan) return undefined;
    const needsWork = plan.action !== "none" && !jobs.activeAt(path);
    const refusal = plan.action === "refuse" ? msg`${plan.reasons[0] ?? ""}.` : undefined;
    const isHandled = needsWork && jobs.isHandled(path, identityFrom(indexed), indexed.settingsKey);
    const lowersQuality = plan.losses.some(({ needsConsent }) => needsConsent);
    const obstacle = refusal ?? (isHandled ? RESTING : undefined);
    return { path, facts, needsWork, lowersQuality, losses: kindsLost(plan), obstacle };
  };
}

/** An item counts as scanned only if every file of it is. */
export async function addScanFacts(run: RulesRun, arr: Arr, titles: readonly [MovieOrSeries, Item[]][]): Promise<void> {
  const scanned = scanner(run, arr);
  await eachAtOnce(run, titles, async ([title, items]) => {
    const records: Omit<ArrFile, "id">[] =
      arr.kind === "radarr"
        ? [(title as Movie).movieFile ?? []].flat()
        : await readEpisodeFiles(arr, title.id, run.limits);
    for (const item of items) {
      const files = records.filter(({ seasonNumber }) => seasonNumber === item.season).map(scanned);
      if (files.length > 0 && files.every((file) => file !== undefined)) item.files = files;
      const facts = item.files && together(item.files.map((file) => file.facts));
      Object.assign(item.facts, facts, { "playfit.scanned": facts !== undefined });
    }
    // The index is read synchronously, and the agent must go on answering.
    await setImmediate();
  });
}
