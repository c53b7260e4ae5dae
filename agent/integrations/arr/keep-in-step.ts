import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { differingFields, fieldsAfter, type Losses } from "../../../shared/stack/arr/file-fields.ts";
import type { FileFields, FileRecord, ImportFacts, Quality } from "../../../shared/stack/arr/records.ts";
import { exists } from "../../base/files/durable.ts";
import { hasFingerprint } from "../../base/files/identity.ts";
import { recoverFolder } from "../../engine/trash/recover.ts";
import { ServiceError } from "../services/request.ts";
import type { ArrApi } from "./arr-api.ts";
import { replyList } from "./client.ts";
import { runCommand } from "./commands.ts";
import { fileAt, importsSince, isImportOf, type LocatedTitle, pathOfFile, titleHolding } from "./look-up.ts";
import { dropStash, forgetCarried, restoreSidecars, stashSidecars } from "./sidecar-stash.ts";

/** What the Arr knew of a file before it was replaced. */
export type RecordBefore = { fileId?: number; fields: FileFields; score?: number; monitored: number[] };

/** A replaced file, and how far the Arr has been told. It is stored as JSON between tries. */
export type Replacement = {
  before: string;
  after: string;
  /** Of the file at `after`. */
  fingerprint: string;
  losses: Losses;
  facts?: ImportFacts;
  titleId?: number;
  snapshot?: RecordBefore;
  /** For an undo: the snapshot from before the conversion. */
  original?: RecordBefore;
  stash?: string;
  /** The new record, once it has all its fields. */
  fileId?: number;
  sidecarsUntracked?: boolean;
  sidecarChecks?: number;
};

type UpdateResult = {
  /** It is not finished, and wants to be called again after this long. */
  againInMs?: number;
  warnings?: Warning[];
  sidecarsReturned?: boolean;
  renamedTo?: string;
};

/** Radarr deletes sidecars in the background, so they are looked at again after each of these. */
const SIDECAR_CHECKS_MS = [3000, 15_000, 60_000, 300_000];

export async function takeSnapshot(arr: ArrApi, title: LocatedTitle, path: string): Promise<RecordBefore | undefined> {
  const record = await fileAt(arr, title, path);
  if (!record) return undefined;
  const { id, quality, languages, sceneName, releaseGroup, indexerFlags, releaseType, edition } = record;
  const items = await arr.itemsOf(title.id, id);
  return {
    fileId: id,
    fields: { quality, languages, sceneName, releaseGroup, indexerFlags, releaseType, edition },
    score: record.customFormatScore ?? undefined,
    monitored: items.filter(({ monitored }) => monitored).map((item) => item.id),
  };
}

/** Tells the Arr of a replaced file so that it loses nothing. Any part of it can be cut short and run again. */
export async function keepInStep(arr: ArrApi, change: Replacement, save: () => Promise<void>): Promise<UpdateResult> {
  // A swap that a crash cut short could leave both files in the scan's way.
  await recoverFolder(dirname(change.after));
  if (!(await exists(change.after))) {
    if (await exists(dirname(change.after))) return abandon(change);
    throw new ServiceError(`"${dirname(change.after)}" is missing, so ${arr.label} is not asked to scan it.`, 404);
  }
  if (change.stash) await forgetCarried(change.stash, change.before, change.after);
  try {
    const title = await titleHolding(arr, change.after, change.titleId ?? change.facts?.titleId);
    if (!title) return await abandon(change);
    change.titleId = title.id;
    const warnings = change.fileId === undefined ? await restoreRecord(arr, title, change, save) : [];
    const step = await restoreTrackedSidecars(arr, title, change, save);
    return { ...step, warnings, renamedTo: step.againInMs ? undefined : await renameIfWanted(arr, title, change) };
  } catch (error) {
    // The subtitles must not stay away for as long as the Arr stays down.
    if (change.stash && (await restoreSidecars(change.stash))) change.sidecarsUntracked = true;
    throw error;
  }
}

/** Ends the work. Sidecars come back only beside a film. */
export async function abandon({ stash, before, after }: Replacement): Promise<UpdateResult> {
  if (!stash) return {};
  if ((await exists(after)) || (await exists(before))) await restoreSidecars(stash);
  await dropStash(stash);
  return {};
}

async function restoreRecord(
  arr: ArrApi,
  title: LocatedTitle,
  change: Replacement,
  save: () => Promise<void>,
): Promise<Warning[]> {
  change.snapshot ??=
    (await takeSnapshot(arr, title, change.before)) ?? change.original ?? (await snapshotFromEvent(arr, change.facts));
  await save();
  // Subtitles may have been added while the Arr was down.
  if (change.stash) await stashSidecars(change.after, change.stash);
  const { snapshot, original, losses } = change;
  const scan = async (): Promise<FileRecord | undefined> => {
    await runCommand(arr, arr.rescan(title.id));
    return fileAt(arr, title, change.after);
  };
  const record = (await scan()) ?? (await scan());
  if (!record) {
    const advice = "check that it sees the same folder, and that the name parses there";
    throw new ServiceError(`${arr.label} did not take in "${change.after}" after two scans; ${advice}.`, 404);
  }
  const isOurs = await hasFingerprint(change.after, change.fingerprint);
  if (record.id !== snapshot.fileId) {
    // An upgrade that took the name while the Arr waited to be told has details of its own.
    if (!isOurs && (await wasImported(arr, title, record))) {
      change.fileId = record.id;
      await save();
      return [];
    }
    const items = await arr.itemsOf(title.id, record.id);
    const unmonitored = items.filter(({ id, monitored }) => !monitored && snapshot.monitored.includes(id));
    if (unmonitored.length > 0) await arr.monitor(unmonitored.map(({ id }) => id));
  }

  const { quality, languages } = (original ?? snapshot).fields;
  const known = losses.loweredTo ? await qualitiesOf(arr) : [];
  const fields = { ...snapshot.fields, quality, languages };
  const missing = differingFields(record, fieldsAfter(fields, isOurs ? losses : { languages: [] }, known));
  const written = Object.keys(missing).length > 0;
  if (written) await arr.updateFile(record.id, missing);
  const warnings = comparison(arr, snapshot, (written && (await fileAt(arr, title, change.after))) || record);
  change.fileId = record.id;
  await save();
  return warnings;
}

/** A file that a scan found has no import in the history. */
async function wasImported(arr: ArrApi, title: LocatedTitle, record: FileRecord): Promise<boolean> {
  const rows = record.dateAdded ? await importsSince(arr, record.dateAdded) : [];
  return rows.some(({ data }) => isImportOf(data ?? {}, title, record));
}

async function qualitiesOf({ api }: ArrApi): Promise<Quality[]> {
  return (await replyList(api.GET("/api/v3/qualitydefinition"))).flatMap(({ quality }) => quality ?? []);
}

/** For a record that the Arr dropped by a scan of its own before playfit could read it. */
async function snapshotFromEvent(arr: ArrApi, facts: ImportFacts | undefined): Promise<RecordBefore> {
  const quality = facts?.quality ? (await qualitiesOf(arr)).find(({ name }) => name === facts.quality) : undefined;
  const { sceneName, releaseGroup, languages, qualityVersion: version = 1, fileId } = facts ?? {};
  const revision = { version, real: 0, isRepack: false };
  return {
    fileId,
    fields: { quality: quality && { quality, revision }, languages, sceneName, releaseGroup },
    monitored: [],
  };
}

function comparison({ label }: ArrApi, { score, fields }: RecordBefore, record: FileRecord): Warning[] {
  const now = record.customFormatScore ?? score;
  if (score === undefined || now === undefined || now >= score) return [];
  const why =
    fields.sceneName && record.sceneName !== fields.sceneName ? ", as it did not take the scene name back" : "";
  const message = `${label} scores the file ${now}, down from ${score}${why}; it may download the title again`;
  return [{ code: "arr-score-lowered", message }];
}

async function restoreTrackedSidecars(
  arr: ArrApi,
  title: LocatedTitle,
  change: Replacement,
  save: () => Promise<void>,
): Promise<UpdateResult> {
  const { stash, snapshot, sidecarChecks = 0 } = change;
  if (!stash || !(await exists(stash))) return {};
  const isDoomed = (): Promise<boolean | undefined> =>
    arr.hasSidecarsOf(title.id, snapshot?.fileId ?? 0).catch(() => undefined);
  let doomed = await isDoomed();
  for (let waits = 0; doomed && waits < 20; waits++, doomed = await isDoomed()) {
    await sleep(250, undefined, { signal: arr.signal });
  }
  if (await restoreSidecars(stash)) {
    change.sidecarsUntracked = true;
    await save();
  }
  const sidecarsReturned = change.sidecarsUntracked;
  if (sidecarsReturned) await runCommand(arr, arr.rescan(title.id));
  change.sidecarsUntracked = false;

  const isSafe = arr.instance.kind === "sonarr" || (doomed === false && sidecarChecks > 0);
  change.sidecarChecks = sidecarChecks + 1;
  const againInMs = isSafe ? undefined : SIDECAR_CHECKS_MS[sidecarChecks];
  if (againInMs === undefined) await dropStash(stash);
  return { againInMs, sidecarsReturned };
}

async function renameIfWanted(
  arr: ArrApi,
  title: LocatedTitle,
  { fileId = 0, after }: Replacement,
): Promise<string | undefined> {
  if (!arr.instance.rename || !(await arr.needsRenaming(title.id, fileId))) return undefined;
  await runCommand(arr, arr.rename(title.id, fileId));
  const record = (await arr.files(title.id)).find(({ id }) => id === fileId);
  const path = record && pathOfFile(title, record);
  return path === after ? undefined : path;
}
