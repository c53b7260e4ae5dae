import { resolve } from "node:path";
import * as z from "zod";
import { type JobJson, jobQuerySchema, newJobSchema, pathSchema } from "../../../shared/api/jobs.ts";
import { fileQuerySchema } from "../../../shared/api/library.ts";
import { reportQuerySchema } from "../../../shared/api/playback.ts";
import { everyDevice, resolveTarget } from "../../../shared/plan/devices/target.ts";
import { forbiddenLosses } from "../../../shared/plan/planner/consent.ts";
import { kindsOf } from "../../../shared/plan/planner/loss-gist.ts";
import { isWork, PREVIEW } from "../../../shared/plan/planner/plan.ts";
import { planJson } from "../../../shared/plan/planner/plan-json.ts";
import { loadDeviceLibrary } from "../../base/config/load.ts";
import { disk } from "../../base/files/disk.ts";
import { previewPlan } from "../../engine/convert/plan-file.ts";
import { locateFfmpeg } from "../../engine/ffmpeg/locate.ts";
import { libraryOf, locate } from "../../library/locate.ts";
import { auditLog } from "../../stack/audit.ts";
import { onePage, pageShape, pagingOf } from "./pages.ts";
import { type Hint, hint, type Reply, type Session, type Tool, tool } from "./tool.ts";

const UNPAGED = { limit: true, offset: true } as const;

async function planOf(
  { stack: { config }, tools: own, isLocal }: Session,
  given: string,
  devices?: string[],
): Promise<Reply> {
  const path = isLocal ? resolve(given) : (await locate(config.libraries, given)).path;
  const library = libraryOf(config.libraries, path);
  const { settings, target: usual } = library ?? config;
  const target = devices ? resolveTarget(devices, await loadDeviceLibrary(settings)) : usual;
  const tools = own ?? { files: disk, ffmpeg: await locateFfmpeg(settings.ffmpeg) };
  const plan = await previewPlan({ ...tools, settings, target }, path);
  const lacksConsent = forbiddenLosses(plan.losses, { policy: settings, request: PREVIEW }).length > 0;
  const canQueue = !devices && !lacksConsent && isWork(plan.action);
  const next = canQueue ? hint("playfit_convert", "Do this.", { path }) : hint("playfit_list_devices", "Try others.");
  const { losses, ...rest } = planJson(path, plan);
  return { data: { losses, ...rest }, hints: [next] };
}

function jobReply(job: JobJson): Reply {
  const { id } = job;
  const hints: Partial<Record<JobJson["status"], Hint>> = {
    queued: hint("playfit_get_job", "See how far it is.", { id }),
    running: hint("playfit_get_job", "See how far it is.", { id }),
    failed: hint("playfit_retry_job", "Try again, once the cause is fixed.", { id }),
    done: hint("playfit_undo_job", "Bring back the original.", { id }),
  };
  return { data: job, hints: [hints[job.status] ?? hint("playfit_list_jobs", "See the others.")] };
}

const onJob = (name: string, call: "job" | "retryJob" | "cancelJob" | "undoJob", description: string): Tool =>
  tool({
    name: `playfit_${name}_job`,
    description,
    input: z.strictObject({ id: z.string() }),
    scope: call === "job" ? "read" : "write",
    run: async ({ agent }, params) => jobReply(await agent[call]({ params })),
  });

export const PLAYFIT_TOOLS: Tool[] = [
  tool({
    name: "playfit_plan",
    description:
      "Say whether a video file direct-plays, why not, the least change that fixes it, and its losses: tell the user those first. Writes nothing.",
    input: z.strictObject({
      path: pathSchema,
      devices: z
        .array(z.string())
        .min(1)
        .optional()
        .describe("Ids from playfit_list_devices. Default: the chosen ones."),
    }),
    run: (session, { path, devices }) => planOf(session, path, devices),
  }),
  tool({
    name: "playfit_list_devices",
    description: "List the devices that playfit knows, and which are chosen.",
    input: z.strictObject(pageShape),
    async run({ stack: { config } }, page) {
      const chosen = config.target.map(({ id }) => id.split("@")[0]);
      const all = everyDevice(await loadDeviceLibrary(config.settings));
      const rows = all.map(({ id, name }) => ({ id, name, chosen: chosen.includes(id) }));
      return { ...onePage(rows, page), hints: [hint("playfit_library", "See how much of the library plays.")] };
    },
  }),
  tool({
    name: "playfit_library",
    description: "Count the library's files by what each needs: none, remux, audio, transcode or refuse.",
    input: z.strictObject({}),
    run: async ({ agent }) => ({ data: await agent.library(), hints: [hint("playfit_list_files", "See the files.")] }),
  }),
  tool({
    name: "playfit_scan_library",
    description: "Start a scan of the libraries. A scan changes no file.",
    input: z.strictObject({}),
    scope: "write",
    run: async ({ agent }) => ({ data: await agent.scan(), hints: [hint("playfit_library", "See when it ends.")] }),
  }),
  tool({
    name: "playfit_list_files",
    description: "List the library's files, each with what it needs and would lose.",
    input: fileQuerySchema.omit(UNPAGED).extend(pageShape).strict(),
    async run({ agent }, { page, pageSize, ...filters }) {
      const { items, total } = await agent.files({ query: { ...filters, ...pagingOf({ page, pageSize }) } });
      const data = items.map(({ path, size, action, plan, error }) => ({
        path,
        losses: kindsOf(plan?.losses ?? []),
        size,
        action,
        error,
      }));
      return { data, total, hints: data.slice(0, 1).map(({ path }) => hint("playfit_plan", "See why.", { path })) };
    },
  }),
  tool({
    name: "playfit_convert",
    description:
      "Queue a job that replaces a library file with one that direct-plays. The original goes to the trash. Only the user can allow a loss, on the page or in the settings.",
    // No scope lets an assistant consent to a loss.
    input: newJobSchema.omit({ allowLoss: true }).strict(),
    scope: "write",
    run: async ({ agent }, body) => jobReply(await agent.addJob({ body })),
  }),
  tool({
    name: "playfit_list_jobs",
    description: "List conversion jobs.",
    input: jobQuerySchema.omit(UNPAGED).extend(pageShape).strict(),
    async run({ agent }, { page, pageSize, ...filters }) {
      const { items, total } = await agent.jobs({ query: { ...filters, ...pagingOf({ page, pageSize }) } });
      const data = items.map(({ id, path, status, plan, error }) => ({
        id,
        path,
        status,
        losses: plan ? kindsOf(plan.losses) : undefined,
        action: plan?.action,
        error,
      }));
      const hints = data.slice(0, 1).map(({ id }) => hint("playfit_get_job", "See one whole.", { id }));
      return { data, total, hints };
    },
  }),
  tool({
    name: "playfit_queue",
    description: "Say whether the conversion queue is paused, and count its jobs.",
    input: z.strictObject({}),
    run: async ({ agent }) => ({ data: await agent.queue(), hints: [hint("playfit_list_jobs", "See the jobs.")] }),
  }),
  onJob("get", "job", "Get one job, with its plan and its progress."),
  onJob("retry", "retryJob", "Run a failed or cancelled job again."),
  onJob("cancel", "cancelJob", "Cancel a job. Its file stays as it was."),
  onJob("undo", "undoJob", "Bring back the original of a finished job."),
  tool({
    name: "playfit_playback_report",
    description:
      "Count the media servers' direct plays and transcodes by player and cause, and list the fixes that would have saved most.",
    input: z.strictObject({ days: reportQuerySchema.shape.days, ...pageShape }),
    async run({ agent }, { days, ...page }) {
      // It names players, and no viewer.
      const { fixes, fixed, days: _, ...report } = await agent.playbackReport({ query: { days } });
      const { data, total } = onePage(fixes, page);
      const ready = data.filter(({ problem, job }) => !problem && !job).slice(0, 1);
      const hints = ready.map(({ path, version }) =>
        hint("playfit_convert", "Fix it.", { path, ...(version && { version }) }),
      );
      return {
        data: { ...report, fixes: data, fixed: fixed.slice(0, page.pageSize) },
        total,
        hints: [...hints, hint("playfit_list_versions", "See the versions.")],
      };
    },
  }),
  tool({
    name: "playfit_list_versions",
    description:
      "List the versions that are kept beside the originals, each with its devices, size and films by state.",
    input: z.strictObject(pageShape),
    async run({ agent }, page) {
      const { items, total } = await agent.versions({ query: pagingOf(page) });
      return { data: items, total, hints: [hint("playfit_playback_report", "See what is still transcoded.")] };
    },
  }),
  tool({
    name: "playfit_list_audit",
    description: "List what upkeep changed and what clients called, the latest first.",
    input: z.strictObject({ tool: z.string().optional().describe("Such as janitor, rules or mcp."), ...pageShape }),
    async run({ stack }, input) {
      const { items, total } = auditLog(stack.db, { tool: input.tool, ...pagingOf(input) });
      return { data: items, total, hints: [hint("arr_health", "See the stack as it is now.")] };
    },
  }),
];
