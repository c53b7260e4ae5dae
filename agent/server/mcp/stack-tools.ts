import { pick } from "es-toolkit";
import * as z from "zod";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { analyseCompose } from "../../../shared/stack/path-doctor/compose/analyse.ts";
import {
  checkRequestSchema,
  composeRequestSchema,
  diagnoseRequestSchema,
  fixRequestSchema,
} from "../../../shared/stack/path-doctor/schemas.ts";
import { rulesRequestSchema } from "../../../shared/stack/rules/schemas.ts";
import type { SyncReport } from "../../../shared/stack/sync/schemas.ts";
import {
  addRequestSchema,
  backfillRequestSchema,
  explainRequestSchema,
  healthRequestSchema,
  janitorRequestSchema,
} from "../../../shared/stack/workflows/schemas.ts";
import type { StackContext } from "../../stack/context.ts";
import { checkPaths } from "../../stack/path-doctor/check.ts";
import { diagnoseError } from "../../stack/path-doctor/diagnose.ts";
import { fixPaths } from "../../stack/path-doctor/fix.ts";
import { runRules } from "../../stack/rules/run.ts";
import { applyFile } from "../../stack/sync/apply.ts";
import { addTitle } from "../../stack/workflows/add.ts";
import { startBackfill } from "../../stack/workflows/backfill.ts";
import { lastBackfill, stopBackfill } from "../../stack/workflows/backfill-state.ts";
import { explainRelease } from "../../stack/workflows/explain.ts";
import { stackHealth } from "../../stack/workflows/health.ts";
import { janitor } from "../../stack/workflows/janitor.ts";
import { onePage, type Page, pageShape } from "./pages.ts";
import { type Hint, hint, type Reply, type Tool, tool } from "./tool.ts";

/** A report with one page of its long list. */
function paged<Key extends string>(report: Record<Key, unknown[]>, key: Key, page: Page, hints: Hint[]): Reply {
  const { data, total } = onePage(report[key], page);
  return { data: { ...report, [key]: data }, total, hints };
}

/** The hint names only what this page showed, so that nothing unseen is acted on. */
function toApply(name: string, input: Page & { apply?: boolean }, items: { key: string; status: string }[]): Hint[] {
  const { page: _, pageSize: __, ...request } = input;
  const only = onePage(items, input).data.flatMap(({ key, status }) => (status === "planned" ? key : []));
  if (input.apply) return [hint("playfit_list_audit", "See what was changed.")];
  return only.length > 0 ? [hint(name, "Do exactly this, if the user agrees.", { ...request, apply: true, only })] : [];
}

const SEE_HEALTH = hint("arr_health", "See the stack as a whole.");

async function sync(
  { config, signal }: StackContext,
  input: Page & { instance?: string; digest?: string },
  dryRun: boolean,
): Promise<Reply> {
  const { syncFile } = config.settings;
  if (!syncFile) throw new PlayfitError("not-found", "There is no sync file; name one as sync_file in the config.");
  const { instance, digest } = input;
  const report: SyncReport = await applyFile(syncFile, { instance, digest, dryRun, arrs: config.arrs, signal });
  const changes = report.instances.flatMap((each) =>
    each.changes.map((change) => ({ instance: each.instance, ...change })),
  );
  const instances = report.instances.map((each) => ({ ...each, changes: each.changes.length }));
  const next = hint("arr_sync_apply", "Make exactly these changes.", { instance, digest: report.digest });
  const flat = { ...report, instances, changes };
  return paged(flat, "changes", input, [dryRun && changes.length > 0 ? next : SEE_HEALTH]);
}

const syncShape = {
  instance: z.string().optional().describe("Only this instance, or those of this app."),
  ...pageShape,
};

const adding = (name: string, kind: "film" | "series", app: "radarr" | "sonarr"): Tool =>
  tool({
    name,
    app,
    scopeToApply: "write",
    staysInInstances: true,
    description: `Add a ${kind}. Without apply it only says which one it would add.`,
    input: addRequestSchema.omit({ kind: true }),
    async run({ stack }, input) {
      const data = await addTitle(stack, { ...input, kind });
      const matches = data.status === "planned" || data.status === "ambiguous" ? data.matches.slice(0, 5) : [];
      const apply = data.status === "planned";
      const hints = matches.map(({ term, name: title }) => hint(name, `Add ${title}.`, { ...input, term, apply }));
      return { data, hints: [...hints, hint(`${app}_list_queue`, "See the downloads.", { instance: input.instance })] };
    },
  });

export const STACK_TOOLS: Tool[] = [
  tool({
    name: "arr_health",
    description: "One view of Sonarr, Radarr, Prowlarr, the media servers and playfit.",
    input: healthRequestSchema.strict(),
    staysInInstances: true,
    run: async ({ stack }, input) => ({
      data: await stackHealth(stack, input),
      hints: [hint("arr_janitor_run", "See which downloads are stuck."), hint("arr_check_paths", "Check the paths.")],
    }),
  }),
  tool({
    name: "arr_janitor_run",
    description: "Find failed, stalled and blocked downloads. With apply, clear them as the policy says.",
    input: janitorRequestSchema.extend(pageShape),
    scopeToApply: "delete",
    staysInInstances: true,
    async run({ stack }, input) {
      const report = await janitor(stack, input);
      return paged(report, "findings", input, [...toApply("arr_janitor_run", input, report.findings), SEE_HEALTH]);
    },
  }),
  tool({
    name: "arr_backfill",
    description: "Estimate a search for missing items. With apply, start it; it goes on at a limited rate.",
    input: backfillRequestSchema.extend(pageShape),
    scopeToApply: "write",
    staysInInstances: true,
    async run({ stack }, input) {
      const report = await startBackfill(stack, input);
      const next = input.apply ? [hint("arr_backfill_status", "See how far it is.")] : [];
      const hints = [...next, ...toApply("arr_backfill", input, report.searches), SEE_HEALTH];
      return paged(report, "searches", input, hints);
    },
  }),
  tool({
    name: "arr_backfill_status",
    description: "The search for missing items that is under way, or else the latest. With apply, stop it.",
    input: z.strictObject({ apply: z.boolean().optional().describe("Stop it."), ...pageShape }),
    scopeToApply: "write",
    async run({ stack }, input) {
      const report = input.apply ? stopBackfill(stack) : lastBackfill(stack);
      const hints = [hint("arr_backfill", "Estimate the next.")];
      return report ? paged(report, "searches", input, hints) : { data: null, hints };
    },
  }),
  tool({
    name: "arr_explain_grab",
    description: "Say how a release is graded and why, with advice, and whether it would direct-play.",
    input: explainRequestSchema.extend(pageShape),
    staysInInstances: true,
    run: async ({ stack }, input) => paged(await explainRelease(stack, input), "releases", input, [SEE_HEALTH]),
  }),
  adding("radarr_add_movie", "film", "radarr"),
  adding("sonarr_add_series", "series", "sonarr"),
  // The sync file and the rules file may name instances of their own, which a tie would not hold.
  tool({
    name: "arr_sync_plan",
    description: "Show how Sonarr and Radarr differ from the user's sync file. Writes nothing.",
    input: z.strictObject(syncShape),
    run: ({ stack }, input) => sync(stack, input, true),
  }),
  tool({
    name: "arr_sync_apply",
    description: "Save a snapshot, then make the changes that arr_sync_plan showed.",
    input: z.strictObject({ digest: z.string().describe("From arr_sync_plan."), ...syncShape }),
    scope: "write",
    run: ({ stack }, input) => sync(stack, input, false),
  }),
  tool({
    name: "arr_rules_run",
    description: "Preview the user's library rules. With apply, delete, unmonitor and convert what they match.",
    input: rulesRequestSchema.extend(pageShape),
    scopeToApply: "delete",
    async run({ stack }, input) {
      const report = await runRules(stack, input);
      const next = input.explain || report.refusal ? [] : toApply("arr_rules_run", input, report.items);
      return paged(report, "items", input, [...next, SEE_HEALTH]);
    },
  }),
  tool({
    name: "arr_diagnose_error",
    description: "Give the smallest fix for an import error of Sonarr or Radarr.",
    input: diagnoseRequestSchema,
    staysInInstances: true,
    run: async ({ stack }, input) => ({
      data: await diagnoseError(stack, input),
      hints: [hint("arr_fix_paths", "See which mapping would be added.", pick(input, ["message", "instance"]))],
    }),
  }),
  tool({
    name: "arr_analyse_compose",
    description: "Find mounts in compose files that disagree or break hard links, and give corrected YAML.",
    input: composeRequestSchema,
    staysInInstances: true,
    run: async (_, input) => ({
      data: analyseCompose(input),
      hints: [hint("arr_check_paths", "Ask the running apps.")],
    }),
  }),
  tool({
    name: "arr_check_paths",
    description: "Check that each Arr sees the folders of its download clients.",
    input: checkRequestSchema,
    staysInInstances: true,
    run: async ({ stack }, input) => ({
      data: await checkPaths(stack, input),
      hints: [hint("arr_fix_paths", "See which mappings would be added.", input)],
    }),
  }),
  tool({
    name: "arr_fix_paths",
    description: "Show the remote path mappings that are missing. With apply, add and check them.",
    input: fixRequestSchema,
    scopeToApply: "write",
    staysInInstances: true,
    async run({ stack }, input) {
      const data = await fixPaths(stack, input);
      const offers = data.mappings.map(({ key, outcome, isCertain }) => ({ key, status: isCertain ? outcome : "" }));
      return {
        data,
        hints: [...toApply("arr_fix_paths", { ...input, page: 1, pageSize: offers.length }, offers), SEE_HEALTH],
      };
    },
  }),
];
