import { setTimeout as sleep } from "node:timers/promises";
import { report } from "./measure.mjs";
import { clip, libraryOf, serve } from "./served.mjs";

const FILES = 10_000;

export async function run() {
  const agent = await serve(libraryOf(FILES, clip("160x120")));
  const first = await agent.scanned();
  await agent.api("library/scan", {});
  const again = await agent.scanned();
  if ((await agent.api("library")).files !== FILES) throw new Error("The scan did not find every file.");
  report(
    `rescan of ${FILES} unchanged files`,
    `${again.toFixed(2)} s after ${first.toFixed(0)} s`,
    (again / first) * 100,
    15,
    "%",
  );
  await sleep(30_000);
  report(
    "the idle agent",
    `half a minute after both scans, watching ${FILES / 10} folders`,
    agent.memory(),
    120,
    " MB",
  );
  await agent.stop();
}
