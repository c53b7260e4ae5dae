import { resolve } from "node:path";
import { PlayfitError } from "../../shared/base/errors.ts";
import { flag, msg } from "../../shared/base/text/message.ts";
import { statOf } from "../base/files/durable.ts";
import { realPathOf } from "../base/files/paths.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { print, printable, printJson, printWarning } from "../base/log/terminal.ts";
import { writeTestClips } from "../engine/test-clips/write-clips.ts";
import type { CommonOptions } from "./options.ts";
import { startRun } from "./start-run.ts";

export async function testClipsCommand(folder: string, options: CommonOptions): Promise<number> {
  const run = { ...(await startRun(options)), signal: watchForInterruption().signal };
  const [device, ...others] = run.target;
  if (!device || others.length > 0) {
    throw new PlayfitError("usage", msg`Test clips are for one device at a time; name it with ${flag("device")}.`);
  }
  if (!(await statOf(await realPathOf(resolve(folder))))?.isDirectory()) {
    throw new PlayfitError("usage", `"${folder}" is not a folder; name one that your media server shows as films.`);
  }
  const report = await writeTestClips(run, resolve(folder), { device, passthrough: run.settings.passthrough });
  const name = printable(device.name);
  if (options.json) printJson(report);
  else if (report.clips.length + report.untested.length === 0) print(`No limit of ${name} is in doubt.`);
  else {
    print(`In ${printable(report.folder)}:\n${report.clips.map(({ tests }) => `  ${tests}\n`).join("")}`);
    for (const { tests, reason } of report.untested) printWarning(`No clip for ${tests}: ${reason}.`);
    print(
      `Have your media server scan that folder. With the agent running, play each clip to its end on ${name}, at the original quality.`,
    );
  }
  return 0;
}
