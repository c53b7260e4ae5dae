// Preloaded into playfit.
import { readFileSync, writeFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

/** On Linux, maxRSS starts from the size of the parent at the fork. */
const peakKb = () =>
  process.platform === "linux"
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1])
    : process.resourceUsage().maxRSS;

if (isMainThread) process.on("exit", () => writeFileSync("peak-memory", `${(peakKb() * 1024) / 1e6}`));
