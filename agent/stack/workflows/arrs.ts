import { hasCode } from "../../../shared/base/errors.ts";
import type { InstanceFailure } from "../../../shared/stack/workflows/schemas.ts";
import { explain } from "../../base/files/explain.ts";
import type { LibraryArr } from "../../integrations/arr/arr-api.ts";
import { BACKGROUND, hasStatus, type RequestLimits, ServiceError } from "../../integrations/services/request.ts";
import { instancesOf, type StackContext } from "../context.ts";

export const libraryArrsOf = (stack: StackContext, wanted?: string): LibraryArr[] =>
  instancesOf(stack, ["sonarr", "radarr"], wanted);

export const requestLimits = ({ signal }: StackContext, more?: Partial<RequestLimits>): RequestLimits => ({
  ...BACKGROUND,
  signal,
  ...more,
});

/** Whether the next request would fail too. */
export const isOutage = (error: unknown): boolean =>
  hasCode(error, "service-unreachable") || hasStatus(error, 401, 403);

export const failureOf = ({ name }: LibraryArr, error: unknown): InstanceFailure => ({
  instance: name,
  error: explain(error).message,
});

/** Reads all at once. One that fails does not hide the others. */
export async function readEach<Result>(
  instances: readonly LibraryArr[],
  read: (instance: LibraryArr) => Promise<Result>,
): Promise<{ results: Result[]; failures: InstanceFailure[] }> {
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
