import { version } from "../../../package.json" with { type: "json" };
import { formatCount } from "../../../shared/base/text/units.ts";
import { ARR_KINDS, labelOf, type MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import {
  HEALTH_LEVELS,
  type HealthReport,
  type HealthRequest,
  type ServiceHealth,
} from "../../../shared/stack/workflows/schemas.ts";
import { explain } from "../../base/files/explain.ts";
import { mediaServer } from "../../integrations/media-servers/media-server.ts";
import { INTERACTIVE, type RequestLimits } from "../../integrations/services/request.ts";
import { JobStore } from "../../jobs/queue/job-store.ts";
import { rootProblem } from "../../library/mounts.ts";
import { called, connectedOf, type StackContext } from "../context.ts";
import { listSchedules } from "../schedules.ts";
import { arrHealth, type HealthFacts } from "./arr-health.ts";

type ServiceCheck = Pick<ServiceHealth, "name" | "kind" | "label"> & { examine(): Promise<HealthFacts> };

const worstOf = (levels: readonly ServiceHealth["status"][]): ServiceHealth["status"] =>
  HEALTH_LEVELS.findLast((level) => levels.includes(level)) ?? "ok";

async function serverHealth(instance: MediaServerInstance, limits: RequestLimits): Promise<HealthFacts> {
  const server = mediaServer(instance, limits);
  const [folders, playing] = await Promise.all([server.folders(), server.playing()]);
  return { facts: [formatCount(folders.length, "library folder"), `${playing.length} playing`], problems: [] };
}

async function ownHealth(stack: StackContext): Promise<HealthFacts> {
  const { queued, running, failed } = new JobStore(stack.db).counts();
  const faults =
    stack.libraryProblems?.() ??
    (await Promise.all(stack.config.libraries.map(({ root }) => rootProblem(root, false))));
  const schedules = await listSchedules(stack);
  const warnings = [
    ...(failed > 0 ? [`${formatCount(failed, "job")} failed; the Queue screen says why.`] : []),
    ...schedules.flatMap(({ name, error, next, last }) => {
      const trouble = error ?? (next && last?.ok === false ? last.summary : undefined);
      return trouble ? `The schedule of "${name}" fails: ${trouble}` : [];
    }),
  ];
  return {
    version,
    facts: [`${formatCount(running, "job")} running`, `${queued} queued`],
    problems: [
      ...faults.flatMap((message) => (message ? { level: "error" as const, message } : [])),
      ...warnings.map((message) => ({ level: "warning" as const, message })),
    ],
  };
}

async function examined({ examine, ...service }: ServiceCheck): Promise<ServiceHealth> {
  const signs = await examine().catch(
    (error: unknown): HealthFacts => ({ facts: [], problems: [{ level: "down", message: explain(error).message }] }),
  );
  return { ...service, ...signs, status: worstOf(signs.problems.map(({ level }) => level)) };
}

/** Asks every service at once, and waits only briefly for each. */
export async function stackHealth(stack: StackContext, { instance }: HealthRequest = {}): Promise<HealthReport> {
  const limits = { ...INTERACTIVE, signal: stack.signal };
  const all: ServiceCheck[] = [...connectedOf(stack, ARR_KINDS), ...stack.config.mediaServers].map((each) => ({
    name: each.name,
    kind: each.kind,
    label: labelOf(each),
    examine: () => ("token" in each ? serverHealth(each, limits) : arrHealth(each, limits)),
  }));
  if (!stack.isTied) all.push({ name: "playfit", kind: "playfit", label: "playfit", examine: () => ownHealth(stack) });
  const services = await Promise.all(called(all, instance || undefined, "service").map(examined));
  return { status: worstOf(services.map(({ status }) => status)), services };
}
