import { mkdir } from "node:fs/promises";
import { dirname, extname, join, parse } from "node:path";
import { exists, inTheWay } from "../../../base/files/durable.ts";
import { explain } from "../../../base/files/explain.ts";
import type { Log } from "../../../base/log/logger.ts";
import { print } from "../../../base/log/terminal.ts";
import { inPlaceDestination } from "../../../engine/convert/in-place.ts";
import type { Outcome } from "../../../engine/convert/outcome.ts";
import type { Planned, Run } from "../../../engine/convert/plan-file.ts";
import { inheritOwnership } from "../../../engine/convert/stage.ts";
import { convertToOutput } from "../../../engine/convert/to-output.ts";
import { retire } from "../../../engine/trash/retire.ts";
import type { Move } from "../../../engine/trash/swap.ts";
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
  { plan, request, stats }: Planned,
  log: Log,
): Promise<Outcome> {
  const { source, destination, mode } = transfer;
  const output = inPlaceDestination(destination, plan);
  if (await exists(output)) throw inTheWay(output);
  await mkdir(dirname(output), { recursive: true });
  const outcome = await convertToOutput(run, source, output, false, { ...request, alwaysWrite: true });
  const placed = (path: string): Move => ({ from: path, to: path });
  const warnings = await inheritOwnership({ result: placed(output), sidecars: outcome.sidecars.map(placed) }, stats);
  logOutcome(log, { ...outcome, warnings: [...outcome.warnings, ...warnings] });

  // In every other mode the download client is still seeding it.
  if (mode.trim().toLowerCase() === "move") {
    // The Arr deletes the download's folder next, so the original waits in the library's trash.
    const home = join(dirname(output), parse(output).name + extname(source));
    const { trashDays } = run.settings;
    await retire({ source, sourceStats: stats, successor: output, home, trashDays }).catch((error: unknown) =>
      log.warn(`The download "${source}" stays where it is. ${explain(error).message}`),
    );
  }
  print(`[MediaFile] ${output}`);
  // This status has the Arr read the tracks again, and rename the file if its name tells of them.
  print("[MoveStatus] RenameRequested");
  return outcome;
}
