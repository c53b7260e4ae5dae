import { performance } from "node:perf_hooks";

const WORTH_TRIMMING = 8e6;
/** The share of the time that the agent may have been busy, and still count as idle. */
const IDLE_BELOW = 0.01;

/**
 * Gives the function to call now and then. V8 keeps the heap that a scan or a burst of jobs made it grow, tens of
 * megabytes, and only the inspector's collection hands that back.
 */
export function memoryTrimmer(): () => Promise<void> {
  let trimmedTo = process.memoryUsage.rss();
  let load = performance.eventLoopUtilization();
  return async () => {
    const { utilization } = performance.eventLoopUtilization(load);
    load = performance.eventLoopUtilization();
    const hasGrown = process.memoryUsage.rss() > trimmedTo + WORTH_TRIMMING;
    if (!hasGrown || utilization > IDLE_BELOW || !process.features.inspector) return;
    // This session stays inside the process, and opens no port.
    const session = new (await import("node:inspector/promises")).Session();
    session.connect();
    await session.post("HeapProfiler.collectGarbage");
    await new Promise((resolve) => setImmediate(resolve));
    session.disconnect();
    trimmedTo = process.memoryUsage.rss();
  };
}
