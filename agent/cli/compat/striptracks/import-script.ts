import { mkdir } from "node:fs/promises";
import { dirname, extname, join, parse } from "node:path";
import type { PlannedRequest } from "../../../../shared/convert/pipeline/feasible.ts";
import { exists, inTheWay } from "../../../base/files/durable.ts";
import { explain } from "../../../base/files/explain.ts";
import type { Log } from "../../../base/log/logger.ts";
import { print } from "../../../base/log/terminal.ts";
import { inPlaceDestination } from "../../../engine/convert/names.ts";
import type { Run } from "../../../engine/convert/plan-file.ts";
import type { Converted } from "../../../jobs/run-now.ts";
import { convertNow } from "../../../jobs/run-now.ts";
import { logOutcome } from "../script/log.ts";

/** What "Import Using Script" asks for. `mode` is Move, Copy, HardLink or HardLinkOrCopy. */
export type Transfer = { source: string; destination: string; mode: string };

/** Has the Arr link, copy or move the download itself. */
export function deferImport(): void {
  print("[MoveStatus] DeferMove");
}

/** Writes the library's copy from the download. Once that exists nothing fails, or the Arr would not record it. */
export async function importStripped(
  run: Run,
  transfer: Transfer,
  { plan, request }: PlannedRequest,
  log: Log,
): Promise<Converted> {
  const { source, destination, mode } = transfer;
  const output = inPlaceDestination(destination, plan);
  if (await exists(output)) throw inTheWay(output);
  await mkdir(dirname(output), { recursive: true });
  // The Arr deletes the download's folder next, so the original waits in the library's trash.
  const home = join(dirname(output), parse(output).name + extname(source));
  const onFailure = (error: unknown): void =>
    log.warn(`The download "${source}" stays where it is. ${explain(error).message}`);
  // In every other mode the download client is still seeding it.
  const retire = mode.trim().toLowerCase() === "move" ? { home, onFailure } : undefined;
  const outcome = await convertNow(run, source, request, { type: "new-file", path: output, keepsOwner: true, retire });
  logOutcome(log, outcome);
  print(`[MediaFile] ${output}`);
  // This status has the Arr read the tracks again, and rename the file if its name tells of them.
  print("[MoveStatus] RenameRequested");
  return outcome;
}
