import { hasCode } from "../../../shared/base/errors.ts";
import { INTERACTIVE } from "../services/request.ts";
import { type ArrApi, connect, type LibraryArr } from "./arr-api.ts";

const LEFT_ALONE_MS = 15_000;
const silences = new WeakMap<LibraryArr, { until: number; error: unknown }>();

/** A question that a job waits on. An Arr that has just kept one waiting is not asked, so it cannot slow the whole queue. */
export async function askArr<Answer>(instance: LibraryArr, ask: (arr: ArrApi) => Promise<Answer>): Promise<Answer> {
  const silence = silences.get(instance);
  if (silence && silence.until > Date.now()) throw silence.error;
  const asked = Date.now();
  try {
    return await ask(connect(instance, INTERACTIVE));
  } catch (error) {
    const keptWaiting = hasCode(error, "service-unreachable") && Date.now() - asked > 1000;
    if (keptWaiting) silences.set(instance, { until: Date.now() + LEFT_ALONE_MS, error });
    throw error;
  }
}
