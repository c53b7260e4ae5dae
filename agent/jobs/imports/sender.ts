import { isAbsolute, resolve } from "node:path";
import { toOurPath } from "../../../shared/base/paths/path-map.ts";
import type { AgentConfig } from "../../base/config/agent-config.ts";
import { type Located, locateForJob } from "../../library/locate.ts";
import type { Import } from "../job.ts";

/** `isSlow` says that the disk did not answer in time, so the file may be there all the same. */
export type Mapped = { path: string; instance?: string; file?: Located; isSlow?: boolean };

/** A disk that is spinning up must not keep an import waiting. Its job looks again. */
const LONGEST_LOOK_MS = 2000;

/** Each instance that may have sent the event, with the path that its mapping gives. A named one is the only one. */
export function candidatePaths(
  { arrs, settings }: AgentConfig,
  { reported, instance, instanceName, facts }: Import,
): Mapped[] {
  const ofKind = arrs.filter(({ kind }) => kind === facts?.kind || (!facts && kind !== "prowlarr"));
  const called = (wanted?: string): typeof arrs =>
    ofKind.filter(({ name }) => name.toLowerCase() === wanted?.toLowerCase());
  const possible = new Set([...called(instanceName), ...(facts && ofKind.length > 0 ? [] : [undefined]), ...ofKind]);
  const senders = called(instance).length > 0 ? called(instance) : [...possible];
  return senders.map((sender) => {
    const mapped = toOurPath((sender ?? settings).pathMap, reported);
    return { path: isAbsolute(mapped) ? resolve(mapped) : mapped, instance: sender?.name };
  });
}

/** Where an imported file is here: under the first mapping that leads to a file of a library. */
export async function pathOfImport(config: AgentConfig, event: Import): Promise<Mapped> {
  const candidates = candidatePaths(config, event);
  let timer: NodeJS.Timeout | undefined;
  const files = await Promise.race([
    Promise.all(candidates.map(({ path }) => locateForJob(config.libraries, path).catch(() => undefined))),
    new Promise<[]>((giveUp) => {
      timer = setTimeout(giveUp, LONGEST_LOOK_MS, []);
    }),
  ]);
  clearTimeout(timer);
  const at = files.findIndex(Boolean);
  const file = files[at];
  if (file) return { path: file.path, instance: candidates[at]?.instance, file };
  return { path: candidates[0]?.path ?? event.reported, instance: event.instance, isSlow: files.length === 0 };
}
