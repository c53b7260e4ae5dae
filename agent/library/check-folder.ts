import { constants } from "node:fs";
import { access, stat } from "node:fs/promises";
import { userInfo } from "node:os";
import { dirname, isAbsolute } from "node:path";
import type { Check } from "../../shared/api/route.ts";
import { formatBytes, formatCount } from "../../shared/base/text/units.ts";
import { spaceOf } from "../base/files/space.ts";
import { videosAt } from "../base/files/walk.ts";

const LONGEST_COUNT_MS = 1500;

export const may = (path: string, mode: number): Promise<boolean> =>
  access(path, mode).then(
    () => true,
    () => false,
  );

/** Whether a folder would do as a library, and if not, what to do about it. */
export async function checkFolder(path: string): Promise<Check> {
  const wrong = (message: string): Check => ({ ok: false, message });
  if (!isAbsolute(path))
    return wrong("Give the whole path, as the agent's machine spells it, such as /mnt/media/films.");
  const stats = await stat(path).catch(() => undefined);
  if (!stats) {
    let known = dirname(path);
    while (known !== dirname(known) && !(await may(known, constants.F_OK))) known = dirname(known);
    return wrong(
      `The agent sees "${known}" but not "${path}"; check the spelling, and in a container that the folder is mounted.`,
    );
  }
  if (!stats.isDirectory()) return wrong(`"${path}" is a file; give the folder that holds your films.`);
  const user = `The agent's user (${process.getuid?.() ?? userInfo().username})`;
  if (!(await may(path, constants.R_OK | constants.X_OK)))
    return wrong(`${user} may not read "${path}"; give it that right.`);
  if (!(await may(path, constants.W_OK))) {
    return wrong(
      `${user} may not write to "${path}", so it could plan but fix nothing; give it that right, or mount the folder writable.`,
    );
  }
  let videos = 0;
  const deadline = Date.now() + LONGEST_COUNT_MS;
  for await (const { error, stats: foreign } of videosAt(path, { withDiscs: true })) {
    if (!error || foreign) videos++;
    if (Date.now() > deadline) break;
  }
  const isPartial = Date.now() > deadline;
  if (videos === 0 && !isPartial) return wrong(`"${path}" has no videos; check that its disk is mounted.`);
  const { free } = await spaceOf(path);
  const room = Number.isFinite(free) ? `, with ${formatBytes(free)} free` : "";
  return { ok: true, message: `It has ${isPartial ? "at least " : ""}${formatCount(videos, "video")}${room}.` };
}
