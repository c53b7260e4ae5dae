import { basename, dirname, parse } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { exists } from "../../base/files/durable.ts";
import { explain } from "../../base/files/explain.ts";
import { clearDeadWorkspaces } from "../../base/files/workspace.ts";
import { entryAt } from "../../engine/versions/entries.ts";
import { pruneFolders } from "../../engine/versions/folders.ts";
import { moveVersion } from "../../engine/versions/move.ts";
import { filmOf, filmPathOf, pathAt, siteOf } from "../../engine/versions/names.ts";
import { removeVersion } from "../../engine/versions/remove.ts";
import { withVersionNews } from "../../integrations/versions/version-news.ts";
import type { Keeping } from "./needs.ts";
import type { Subject } from "./subject.ts";
import type { Entry, Whereabouts } from "./version-index.ts";

// The index is changed only after the disk, so each of these is done again after a kill, and tells the servers again.

/** Clears what a killed run left in a version's folder, and in those above it. A job may be about to fill an empty one. */
export async function clearUpward({ folder, depth }: Pick<Whereabouts, "folder" | "depth">): Promise<void> {
  if ((await clearDeadWorkspaces(folder)).length > 0) return;
  await pruneFolders(folder, depth);
  if (depth > 0) await clearUpward({ folder: dirname(folder), depth: depth - 1 });
}

/** A version that was made under another label lies beside its film still. */
export function formerSpot({ version }: Subject, { original, path }: Entry): Entry["movedFrom"] {
  if (version.place.type !== "beside" || !path || dirname(path) !== dirname(original)) return undefined;
  const spot = { folder: dirname(path), stem: parse(path).name, depth: 0 };
  const isOwn = basename(path).startsWith(`${parse(original).name} - `);
  return isOwn && spot.stem !== siteOf(version.place, original).stem ? [spot] : undefined;
}

const isSameSpot = (a: Whereabouts, b: Whereabouts): boolean => a.folder === b.folder && a.stem === b.stem;

/** Takes a version to where its original's present name has it. */
export async function moveFiles(keeping: Keeping, { version }: Subject, entry: Entry): Promise<string | null> {
  const { config, outbox, jobs, logger } = keeping;
  const site = siteOf(version.place, entry.original);
  let { path } = entry;
  for (const from of (entry.movedFrom ?? []).filter((spot) => !isSameSpot(spot, site))) {
    const old = await entryAt(from);
    const record = old ?? (await entryAt(site));
    const film = record && filmOf(record);
    const before = (old && filmPathOf(old)) ?? path;
    const after = film && pathAt(site, film);
    if (before && after && before !== after) {
      const mergeWith = version.merge && !film.link ? entry.original : undefined;
      const move = (): Promise<unknown> => moveVersion(from, version, entry.original);
      try {
        await withVersionNews(outbox, config.current, { before, after, mergeWith }, move);
        jobs.followRename(before, after);
        path = after;
        logger.for("Versions").info(`"${before}" is now "${after}"`);
      } catch (error) {
        // It has been edited, or someone's file has its new name.
        if (!hasCode(error, "exists")) throw error;
        logger.for("Versions").warn(`"${before}" could not follow its original. ${explain(error).message}`);
        await removeAt(keeping, from);
      }
    } else await removeAt(keeping, from);
    await clearUpward(from);
  }
  return path;
}

/** `why` ends the sentence in the log. */
export async function removeFiles(keeping: Keeping, subject: Subject, entry: Entry, why: string): Promise<void> {
  const site = siteOf(subject.version.place, entry.original);
  for (const spot of entry.movedFrom ?? formerSpot(subject, entry) ?? []) await removeAt(keeping, spot);
  await removeAt(keeping, site, entry.path && dirname(entry.path) === site.folder ? entry.path : undefined);
  if (entry.path && !(await exists(entry.path)))
    keeping.logger.for("Versions").info(`"${entry.path}" is removed: ${why}`);
}

/** The servers may know the film at `listed`, even if it has gone by now. */
async function removeAt({ config, outbox, alerts }: Keeping, spot: Whereabouts, listed?: string): Promise<void> {
  const record = await entryAt(spot);
  const before = (record && filmPathOf(record)) ?? listed;
  await clearDeadWorkspaces(spot.folder);
  const remove = (): ReturnType<typeof removeVersion> => removeVersion(spot);
  const { left } = await (before ? withVersionNews(outbox, config.current, { before }, remove) : remove());
  await clearUpward(spot);
  if (before && left.includes(before)) {
    const message = `"${before}" is no longer wanted, but someone has changed it, so it is left for you to delete.`;
    alerts.raise("version-problem", "An edited version was left", message);
  }
}
