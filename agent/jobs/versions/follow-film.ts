import { exists } from "../../base/files/durable.ts";
import { isVideoName } from "../../base/files/walk.ts";
import { exclusionOf } from "../../library/locate.ts";
import { formerSpot, moveFiles, removeFiles } from "./disk-changes.ts";
import { examine, folderTimeOf, hasRecord, type Pass, stampOf } from "./examine.ts";
import { followGone } from "./gone.ts";
import type { Keeping } from "./needs.ts";
import { isCovered, type Subject, subjectAt } from "./subject.ts";
import { blankEntry, type Entry } from "./version-index.ts";
import { planAgain, stopIfReplaced } from "./version-jobs.ts";

/** What came of a look at one film. */
export type Finding = {
  /** Its version is yet to be made, or made again. */
  isWanted?: boolean;
  /** It could not be settled now. */
  isHeld?: boolean;
  /** The film that has taken its place. */
  heir?: string;
};

export type Look = Pass & {
  /** The libraries have been scanned, so a film that they do not list has not merely been renamed. */
  isScanned: boolean;
  /** Someone has asked for the version of every film. */
  isForAll: boolean;
  /** Whether there is news of the film since this look began, so that another will follow. */
  isOvertaken(original: string): boolean;
};

/** Brings one film's version in step as far as that takes no job, and its entry in the index with it. */
export async function followFilm(keeping: Keeping, name: string, original: string, look: Look): Promise<Finding> {
  const { config, index, jobs, libraries, places } = keeping;
  const subject = subjectAt(config.current, name, original);
  const [known, row] = [index.get(name, original), libraries.index.get(original)];
  const isInVain =
    known && !row && !known.path && !known.movedFrom && !known.isAsked && isNeverListed(keeping, original);
  if (known && (!subject || isInVain)) index.remove(known);
  if (!subject || isInVain || (!known && !row)) return {};
  const isReopened = look.isForAll && known?.state !== "made" && known?.state !== "plays";
  if (
    known?.stamp &&
    row &&
    !isReopened &&
    isCovered(subject.version, known) &&
    known.stamp === (await stampOf(keeping, subject, known, look))
  ) {
    if (known.disk && known.disk !== row.disk) index.renumberDisk(known, row.disk);
    return { isWanted: known.state === "wanted" };
  }
  // The end of either brings another look.
  const job = jobs.activeVersionAt(original, name);
  if (jobs.activeAt(original)?.status === "running") return {};
  if (known && !row && !(await exists(original))) {
    if (job) await planAgain(keeping, job);
    if (!look.isScanned || look.isOvertaken(original)) return { isHeld: true };
    return followGone(keeping, subject, known);
  }
  if (job?.status === "running") return stopIfReplaced(keeping, job).then(() => ({}));
  if (known?.path || known?.movedFrom) {
    if (await places.missingDisk(subject.version)) return { isHeld: true };
    const movedFrom = known.movedFrom ?? formerSpot(subject, known);
    if (movedFrom) return move(keeping, subject, { ...known, movedFrom }, look);
  }

  const given = known ?? blankEntry(name, original, subject.library);
  const before = isReopened ? { ...given, isFollowed: true, outcome: undefined } : given;
  const isListed = isCovered(subject.version, before) || (await hasRecord(subject, original));
  // Before the disk is read, so that a change during the look brings another.
  if (isListed) await folderTimeOf(original, look);
  const { entry, media, isBlocked } = isListed ? await examine(keeping, subject, before, look) : { entry: before };
  // What is in its way may go without a sign.
  const stamp = isBlocked ? undefined : await stampOf(keeping, subject, entry, look);
  if (look.isOvertaken(original)) return {};
  if (!isCovered(subject.version, entry)) {
    if (known) index.remove(known);
    if (job) await planAgain(keeping, job);
    return {};
  }
  index.put({ ...entry, stamp }, media);
  return { isWanted: entry.state === "wanted" };
}

const isNeverListed = ({ config }: Keeping, path: string): boolean =>
  !isVideoName(path) || exclusionOf(config.current.libraries)(path);

async function move(keeping: Keeping, subject: Subject, entry: Entry, look: Look): Promise<Finding> {
  const { index, jobs, places, dispatcher } = keeping;
  const { version, original } = entry;
  const verdict = entry.path ? await places.verdictOn(subject.version, original) : undefined;
  if (verdict?.status === "unknown") return { isHeld: true };
  if (verdict?.status === "refused") await removeFiles(keeping, subject, entry, verdict.message);
  const path = verdict?.status === "refused" ? null : await moveFiles(keeping, subject, entry);
  const now = index.get(version, original);
  if (!now || look.isOvertaken(original)) return {};
  index.put({ ...now, path, movedFrom: undefined, stamp: undefined });
  const job = jobs.activeVersionAt(original, version);
  if (job) dispatcher.enqueue(job);
  return { heir: original };
}
