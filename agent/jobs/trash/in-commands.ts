import { dirname } from "node:path";
import { sumBy } from "es-toolkit";
import { formatBytes, formatCount } from "../../../shared/base/text/units.ts";
import type { Config } from "../../base/config/load.ts";
import { roomFor, spaceOf } from "../../base/files/space.ts";
import { printWarning } from "../../base/log/terminal.ts";
import { foldersUsed } from "../../engine/convert/scratch.ts";
import { sweepTrash } from "../../engine/trash/expiry.ts";
import { makeRoom } from "../../engine/trash/room.ts";
import type { TrashRules } from "../../engine/trash/survey.ts";
import type { Work } from "../work.ts";

// A command or a drop-in keeps the trash for as long as it runs.

export function commandRules({ settings, isTrashDaysSet }: Omit<Config, "target">): TrashRules {
  const keeper = { trashDays: isTrashDaysSet ? settings.trashDays : undefined, isAgent: false };
  return { keeperOf: async () => keeper, maxSize: settings.trashMaxSize };
}

/** On a disk that is too full, what has expired goes first, and then what the user has allowed to go. */
export async function makeRoomFor({ film, run, bytes }: Work): Promise<void> {
  for (const folder of foldersUsed(film, run.settings)) {
    if ((await spaceOf(folder)).free >= roomFor(bytes)) continue;
    await sweepTrash(commandRules(run));
    if (!run.settings.trashGiveUp) continue;
    const { deleted } = await makeRoom(folder, roomFor(bytes), commandRules(run));
    const size = formatBytes(sumBy(deleted, (each) => each.bytes));
    if (deleted.length > 0)
      printWarning(`  Gave up ${formatCount(deleted.length, "original")} (${size}) to make room.`);
  }
}

/** A long run must not pile up what its settings would not keep. */
export async function sweepAfterFilm({ film, run }: Work): Promise<void> {
  const { trashDays, trashMaxSize } = run.settings;
  if (trashDays === 0 || trashMaxSize !== undefined) await sweepTrash(commandRules(run), [dirname(film)]);
}
