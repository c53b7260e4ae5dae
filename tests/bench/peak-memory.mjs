// Preloaded into playfit.
import { writeFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  process.on("exit", () => writeFileSync("peak-memory", `${(process.resourceUsage().maxRSS * 1024) / 1e6}`));
}
