import { delay } from "es-toolkit";
import { hasCode } from "../../../shared/base/errors.ts";
import type { TaskProgress } from "../../kit/charts.tsx";

export const POLL_MS = 400;
const RETRY_MS = 2000;

type Waiter = { signal: AbortSignal; report(step: TaskProgress): void };

/** Waits out a lost connection, until the user cancels. */
export async function retryWhileOffline<Reply>({ signal, report }: Waiter, call: () => Promise<Reply>): Promise<Reply> {
  for (; ; await delay(RETRY_MS)) {
    signal.throwIfAborted();
    try {
      return await call();
    } catch (error) {
      if (!hasCode(error, "service-unreachable")) throw error;
      report({ label: "The connection is lost", detail: "It goes on from here when the agent answers again" });
    }
  }
}
