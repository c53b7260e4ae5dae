import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { msg } from "../../../shared/base/text/message.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import { probeFile } from "../../../shared/convert/pipeline/probe.ts";
import { mediaFromProbe } from "../../../shared/media/info/from-probe.ts";
import { withoutTexts } from "../../../shared/media/info/marks-from-probe.ts";
import type { MediaInfo } from "../../../shared/media/info/media-info.ts";
import { statOf } from "../../base/files/durable.ts";
import { explain } from "../../base/files/explain.ts";
import type { Listings } from "../../engine/versions/companions.ts";
import { entryAt } from "../../engine/versions/entries.ts";
import { siteOf } from "../../engine/versions/names.ts";
import { type VersionStanding, versionState } from "../../engine/versions/state.ts";
import { refreshVersion } from "../../engine/versions/write.ts";
import { identityFrom, identityOf } from "../job.ts";
import { clearUpward } from "./disk-changes.ts";
import { forecastOf, measuringLane, type Outlook } from "./forecast.ts";
import type { Keeping } from "./needs.ts";
import { hasChoice, homeOf, outcomeKeyOf, type Subject } from "./subject.ts";
import type { Entry } from "./version-index.ts";

/** What one pass over many films reads only once. */
export type Pass = { listings: Listings; folderTimes: Map<string, Promise<number | undefined>> };

export const newPass = (): Pass => ({ listings: new Map(), folderTimes: new Map() });

/** A subtitle or a poster that is edited where it lies leaves no sign on the film or its folder. */
const CLOSE_LOOK_EVERY_MS = 7 * DAY_MS;

export const folderTimeOf = (original: string, { folderTimes }: Pass): Promise<number | undefined> =>
  remembered(folderTimes, dirname(original), async () => (await statOf(dirname(original)))?.mtimeMs);

/** All that an entry was judged by. It costs a stat for the version's file, and one for each folder of originals. */
export async function stampOf(keeping: Keeping, { version }: Subject, entry: Entry, pass: Pass): Promise<string> {
  const row = keeping.libraries.index.get(entry.original);
  const [file, folderTime] = await Promise.all([
    entry.path ? statOf(entry.path) : undefined,
    entry.path && folderTimeOf(entry.original, pass),
  ]);
  const week = entry.path && Math.floor(Date.now() / CLOSE_LOOK_EVERY_MS);
  const settings = [outcomeKeyOf(version), version.autoConvert];
  return [row && identityFrom(row), row?.error === null, file && identityOf(file), folderTime, week, settings].join();
}

export const hasRecord = ({ version }: Subject, original: string): Promise<boolean> =>
  entryAt(siteOf(version.place, original)).then(Boolean, (error: unknown) => hasCode(error, "refused"));

/** Reads what the disk has of one film's version, and mends what takes no job. It probes only a version that is new to the index. */
export async function examine(
  keeping: Keeping,
  subject: Subject,
  before: Entry,
  pass: Pass,
): Promise<{ entry: Entry; media?: MediaInfo; isBlocked?: boolean }> {
  const { version, library } = subject;
  const { original } = before;
  const stats = await stat(original);
  const [identity, settingsKey] = [identityOf(stats), outcomeKeyOf(version)];
  const isOnDisk = !(await keeping.places.missingDisk(version));
  if (isOnDisk && before.identity) await clearUpward(siteOf(version.place, original));
  const standing = isOnDisk ? await readStanding(subject, original, pass) : MISSING;
  const { path = null, isLink, problem } = standing;
  const isCurrent = standing.state === "current" || standing.state === "stale";
  const holds = (fact?: { identity?: string; settingsKey?: string }): boolean =>
    fact?.identity === identity && (fact.settingsKey ?? settingsKey) === settingsKey;
  const bytes = isLink ? 0 : standing.bytes;
  const entry: Entry = {
    ...before,
    library: library.root,
    identity,
    disk: String(stats.dev),
    inode: String(stats.ino),
    path,
    bytes,
    isFollowed: before.isFollowed || path !== null || undefined,
    outcome: !isCurrent && holds(before.outcome) ? before.outcome : undefined,
    fruitlessJobs: !isCurrent && identity === before.identity ? before.fruitlessJobs : undefined,
    forecast: holds(before.forecast) ? before.forecast : undefined,
  };
  if (problem) {
    if (problem.message !== before.reason?.message)
      keeping.alerts.raise("version-problem", "A version is left as it is", problem.message);
    return { entry: { ...entry, state: "failed", reason: msg`${problem}`, outcome: undefined }, isBlocked: true };
  }
  if (isCurrent || entry.outcome?.state === "plays") {
    const state = isLink || !path ? "plays" : "made";
    const isChanged = path !== before.path || identity !== before.identity;
    if (state === "plays" && isChanged && (path ?? before.path))
      await keeping.linkNews.tell(homeOf(subject), { before: before.path ?? undefined, after: path ?? undefined });
    const isNew = state === "made" && (isChanged || before.state !== "made" || bytes !== before.bytes);
    // What it took stands for what it would take, should it be removed.
    const forecast = { ...entry.forecast, identity, settingsKey, bytes: bytes && (entry.forecast?.bytes || bytes) };
    const media = isNew && path ? await mediaOf(keeping, path) : undefined;
    return { entry: { ...entry, state, reason: null, forecast, urgency: undefined }, media };
  }
  if (entry.outcome) return { entry: { ...entry, state: entry.outcome.state, reason: entry.outcome.reason } };

  const { forecast, refusal }: Outlook = entry.forecast
    ? { forecast: entry.forecast }
    : await forecastOf(keeping, subject, entry);
  // Someone who waits for it gets a job, which says the same where they will see it.
  if (refusal && !entry.urgency) return { entry: { ...entry, ...refusal } };
  const isLeftOut = before.state === "left-out" && !before.outcome && !path && hasChoice(version);
  // New settings may well change nothing of this film, which is found out without waiting behind an encode.
  const lane = standing.state === "unsure" ? measuringLane(version) : forecast?.lane;
  const choice = isLeftOut ? { state: before.state } : { state: "wanted" as const, reason: null };
  return { entry: { ...entry, ...choice, forecast: forecast && { ...forecast, identity, settingsKey, lane } } };
}

const MISSING: VersionStanding = { state: "missing", isLink: false, bytes: 0 };

async function readStanding({ version }: Subject, original: string, { listings }: Pass): Promise<VersionStanding> {
  try {
    const standing = await versionState(version, original, listings);
    if (standing.state !== "stale") return standing;
    await refreshVersion(version, original);
    return await versionState(version, original);
  } catch (error) {
    if (!hasCode(error, "refused", "exists")) throw error;
    return { ...MISSING, state: "taken", problem: explain(error) };
  }
}

const mediaOf = ({ tools, stopping }: Keeping, path: string): Promise<MediaInfo | undefined> =>
  probeFile({ ...tools, signal: stopping }, path).then(
    (probe) => withoutTexts(mediaFromProbe(probe)),
    () => void stopping.throwIfAborted(),
  );
