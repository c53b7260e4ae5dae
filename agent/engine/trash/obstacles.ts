import { access, constants } from "node:fs/promises";
import { dirname, join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { key, type Message, msg } from "../../../shared/base/text/message.ts";
import { exists } from "../../base/files/durable.ts";
import { seemsToHave } from "../../base/files/identity.ts";
import { filmOf, journalIn, progressAt } from "./edited-film.ts";
import { type Gone, goneOf, readGoneLog } from "./gone.ts";
import { keptOriginal } from "./kept.ts";
import { seemsUnmounted } from "./reach.ts";
import { type EditEntry, isEdit, type TrashEntry, trashEntries, trashFolders } from "./record.ts";

// Why an undo cannot be done. The same answers decide whether one is offered.

const nothingToUndo = (said: string | Message): PlayfitError => new PlayfitError("nothing-to-undo", said);

const ENDS: Record<Gone["reason"], (day: string, gone: Gone) => string | Message> = {
  expired: (day) => msg`it expired on ${day}; ${key("trashDays")} sets how long one is kept`,
  emptied: (day) => `the trash was emptied on ${day}`,
  "over-limit": (day) => msg`it was deleted on ${day}, to keep the trash within ${key("trashMaxSize")}`,
  "low-disk": (day) => msg`it was given up on ${day} to make room on the disk, as ${key("trashGiveUp")} allows`,
  stayed: (_, { stayedIn }) =>
    `it stayed in "${stayedIn}" when the film moved to another disk; undo it from that trash`,
};

/** For a file that no entry names. `fingerprint` is its result's, where a job is known to have made one. */
export async function whyNoOriginal(path: string, fingerprint?: string, readLog = readGoneLog): Promise<PlayfitError> {
  const folder = dirname(path);
  const gone = goneOf(await readLog(), path, fingerprint);
  const isThere = await exists(folder);
  if (!isThere || (await seemsUnmounted(folder))) {
    const state = isThere ? "is empty" : "is missing";
    const message = `"${folder}" ${state}, so its trash is out of reach; check the path, and that its disk is mounted.`;
    return new PlayfitError("path-not-found", message);
  }
  if (gone)
    return nothingToUndo(msg`The trash has no original of it: ${ENDS[gone.reason](gone.at.slice(0, 10), gone)}.`);
  const readable = (await trashEntries(folder)).map((entry) => entry.path);
  const unreadable = (await trashFolders(folder)).find((each) => !readable.includes(each));
  if (unreadable) {
    const cause = `the record in "${unreadable}" is damaged or from a newer playfit`;
    return nothingToUndo(`The trash has no original of it that playfit can name, but ${cause}; look there.`);
  }
  return nothingToUndo(
    fingerprint
      ? msg`The trash no longer has its original: it expired or was removed; ${key("trashDays")} sets how long one is kept.`
      : "The trash has no original of it; only in-place work can be undone, until the trash expires.",
  );
}

export const laterWorkFirst = (path: string): PlayfitError =>
  new PlayfitError("conflict", `It is not the last change to "${path}"; undo that later work first.`);

export async function assertRestorable(entry: TrashEntry): Promise<void> {
  const { original, result } = entry.record;
  if (!(await keptOriginal(entry))) {
    const advice = "if the disk is a pool, check that each of its disks is mounted";
    throw nothingToUndo(`The original "${original.name}" is missing from "${entry.path}"; ${advice}.`);
  }
  await access(entry.path, constants.W_OK);
  if (isEdit(entry)) return assertAsEdited(entry);
  const home = join(entry.folder, original.name);
  const isOurs = result.name === original.name && (await seemsToHave(home, result.fingerprint));
  if (!isOurs && (await exists(home))) {
    throw new PlayfitError(
      "exists",
      `"${home}" is not the file that playfit wrote, so it is not overwritten; move it away and undo again.`,
    );
  }
}

/** The old bytes fit only the very film that was edited. */
async function assertAsEdited(entry: EditEntry): Promise<void> {
  const { result, edit } = entry.record;
  const film = filmOf(entry);
  if (!(await exists(film))) {
    const advice = "if it was renamed, undo it by its new name";
    throw new PlayfitError("not-found", `"${film}" is gone, and the trash has only its old header; ${advice}.`);
  }
  const isAsLeft =
    entry.state === "record" && edit.leftMs !== undefined
      ? await seemsToHave(film, result.fingerprint)
      : (await progressAt(entry, await journalIn(entry))) !== "other";
  if (isAsLeft) return;
  const cause = `"${film}" has been replaced or changed since playfit edited it`;
  throw new PlayfitError("conflict", `${cause}, so its old header is not written into it; edit it again instead.`);
}
