import { hasCode } from "../../../shared/base/errors.ts";
import type { Failure } from "../../../shared/stack/workflows/schemas.ts";
import { explain } from "../../base/files/explain.ts";
import type { ManagerInstance } from "../../integrations/arr/manager.ts";
import { BACKGROUND, hasStatus, type RequestLimits, ServiceError } from "../../integrations/services/request.ts";
import { instancesOf, type Stack } from "../stack.ts";

export const managersOf = (stack: Stack, wanted?: string): ManagerInstance[] =>
  instancesOf(stack, ["sonarr", "radarr"], wanted);

export const patienceOf = ({ signal }: Stack, more?: Partial<RequestLimits>): RequestLimits => ({
  ...BACKGROUND,
  signal,
  ...more,
});

/** Whether the next request would fail too. */
export const isOutage = (error: unknown): boolean =>
  hasCode(error, "service-unreachable") || hasStatus(error, 401, 403);

export const failureOf = ({ name }: ManagerInstance, error: unknown): Failure => ({
  instance: name,
  error: explain(error).message,
});

/** Reads all at once. One that fails does not hide the others. */
export async function readEach<Result>(
  instances: readonly ManagerInstance[],
  read: (instance: ManagerInstance) => Promise<Result>,
): Promise<{ results: Result[]; failures: Failure[] }> {
  const outcomes = await Promise.allSettled(instances.map(read));
  const failures = instances.flatMap((instance, at) => {
    const outcome = outcomes[at];
    if (outcome?.status !== "rejected") return [];
    if (!(outcome.reason instanceof ServiceError)) throw outcome.reason;
    return [failureOf(instance, outcome.reason)];
  });
  return { results: outcomes.flatMap((each) => (each.status === "fulfilled" ? [each.value] : [])), failures };
}

/** A request can tighten the cap of the settings, and never loosen it. */
export function capOf(setting: string, allowed: number, asked = allowed): { limit: number; notes: string[] } {
  const note = `The cap stays at ${allowed}; raise ${setting} for more.`;
  return { limit: Math.min(allowed, asked), notes: asked > allowed ? [note] : [] };
}

export function staleNotes(only: readonly string[] = [], found: readonly { key: string }[]): string[] {
  const count = only.filter((key) => !found.some((each) => each.key === key)).length;
  return count > 0 ? [`Left alone, since they are no longer as the preview showed them: ${count}.`] : [];
}
