import type { Config } from "../base/config/load.ts";
import { printWarning } from "../base/log/terminal.ts";
import { sweepTrash } from "../engine/trash/expiry.ts";
import { whyNeverExpiring } from "../engine/trash/originals.ts";
import { isEdit } from "../engine/trash/record.ts";
import { commandRules } from "../jobs/trash/in-commands.ts";

/** For the end of a run. It names each original that has changed, for as long as that is there. */
export async function sweepAfterCommand(config: Config, warn = printWarning): Promise<void> {
  for (const { entry, path } of (await sweepTrash(commandRules(config))).changed) {
    const orUndo = isEdit(entry) ? "" : '"playfit undo" brings it back, and ';
    warn(`${whyNeverExpiring(entry, path)}; ${orUndo}"playfit trash empty --include-changed" deletes it.`);
  }
}
