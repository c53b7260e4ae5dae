import { extname, join, parse } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { WritableContainer } from "../../../shared/media/containers/containers.ts";
import { containerOfExtension, isWritable } from "../../../shared/media/containers/containers.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import { exists } from "../../base/files/durable.ts";
import { lastSwapOf } from "../trash/undo.ts";

/** The name is kept whenever its extension is right for the result, since a new name is a new file to an Arr. */
export function inPlaceDestination(path: string, { action, result }: Plan): string {
  const { dir, name, ext } = parse(path);
  return action === "none" || containerOfExtension(ext) === result.container
    ? path
    : join(dir, `${name}.${result.container}`);
}

/** The container that an output's extension picks. */
export function containerOfOutput(output: string): WritableContainer {
  const container = /\.3gp$/i.test(output) ? undefined : containerOfExtension(extname(output));
  if (container && isWritable(container)) return container;
  throw new PlayfitError(
    "usage",
    `playfit cannot write "${output}"; end its name with .mp4, .m4v, .mov, .mkv, .webm or .ts.`,
  );
}

/** Repeating a command finds the film under the new extension that the first run gave it. */
export async function presentName(path: string): Promise<string> {
  if (await exists(path)) return path;
  const entry = await lastSwapOf(path);
  const renamed = entry && join(entry.folder, entry.record.result.name);
  return renamed && (await exists(renamed)) ? renamed : path;
}
