import { explain } from "../base/files/explain.ts";
import { print, printable, printError, printJson } from "../base/log/terminal.ts";
import { undoPath } from "../jobs/undo-path.ts";
import type { CommonOptions } from "./options.ts";
import { shortPath } from "./report.ts";

export async function undoCommand(paths: string[], { json }: CommonOptions): Promise<number> {
  let code = 0;
  for (const file of paths) {
    try {
      const { restored, kept } = await undoPath(file);
      const note = kept ? ` "${shortPath(kept)}" has changed since playfit wrote it, so it stays too.` : "";
      if (json) printJson({ file, status: "undone", output: restored, kept, error: null });
      else print(printable(`Restored "${shortPath(restored)}".${note}`));
    } catch (thrown) {
      const error = explain(thrown);
      printError(error, file);
      if (json) printJson({ file, status: "failed", output: null, error: error.message, errorCode: error.code });
      code = 1;
    }
  }
  return code;
}
