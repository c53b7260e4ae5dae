import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, msg } from "../../../shared/base/text/message.ts";
import type { ArrInstance } from "../../../shared/plan/settings/services.ts";
import { called } from "../context.ts";
import { addressed, configuredDestinations, type SyncDestination } from "./destination.ts";
import { type LoadOptions, loadSyncFile } from "./load.ts";

/** Which instances to work on, and how to read the file that names them. */
export type InstanceChoice = LoadOptions & {
  /** Those in playfit's own settings. */
  arrs: readonly ArrInstance[];
  /** A name or an app. */
  instance?: string;
  file?: string;
};

/** Those of the file where one is named, and else the configured ones. */
export async function chosenDestinations(choice: InstanceChoice): Promise<SyncDestination[]> {
  const { arrs, file, instance } = choice;
  if (file === undefined) return called(configuredDestinations(arrs), instance);
  return addressed((await loadSyncFile(file, choice)).instances, arrs, instance).map(({ destination }) => destination);
}

export const noInstance = (): PlayfitError =>
  new PlayfitError(
    "usage",
    msg`No Sonarr or Radarr is set up. Add one to the settings${inTerminal(", set SONARR_BASE_URL and SONARR_API_KEY (or RADARR_), or name a sync file with -f")}.`,
  );

export async function soleDestination(choice: InstanceChoice): Promise<SyncDestination> {
  const all = await chosenDestinations(choice);
  const [only] = all;
  if (!only) throw noInstance();
  if (all.length === 1) return only;
  throw new PlayfitError(
    "usage",
    msg`Choose one${inTerminal(" with --instance")}: ${all.map(({ name }) => name).join(", ")}.`,
  );
}
