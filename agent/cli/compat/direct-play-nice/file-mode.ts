import { lstat } from "node:fs/promises";
import { resolve } from "node:path";
import { PlayfitError } from "../../../../shared/base/errors.ts";
import { exists, inTheWay } from "../../../base/files/durable.ts";
import type { Converted } from "../../../jobs/run-now.ts";
import { convertNow } from "../../../jobs/run-now.ts";
import { convertAsDpn } from "./conversion.ts";
import type { DpnSetup } from "./setup.ts";

/** `direct_play_nice INPUT_FILE OUTPUT_FILE`. Gives nothing where no file is written. */
export function convertFile(setup: DpnSetup, givenInput: string, givenOutput: string): Promise<Converted | undefined> {
  const input = resolve(givenInput);
  const output = resolve(givenOutput);
  const replaces = setup.own.deleteSource ?? false;
  return convertAsDpn(setup, {
    input,
    output,
    replaces,
    async write(run, request) {
      if (input === output) throw new PlayfitError("refused", "The output is the input itself; name another file.");
      if (await exists(output)) throw inTheWay(output);
      if (replaces && (await lstat(input)).isSymbolicLink()) {
        throw new PlayfitError("refused", "It is a symbolic link; name the file itself, or leave out --delete-source.");
      }
      const retire = replaces ? {} : undefined;
      const outcome = await convertNow(run, input, request, { type: "new-file", path: output, retire });
      if (!replaces) return outcome;
      const { trashDays } = run.settings;
      setup.log.info(
        `"${input}" is in the trash, from which "playfit undo" brings it back (trash_days = ${trashDays}).`,
      );
      return outcome;
    },
  });
}
