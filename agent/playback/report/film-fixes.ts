import { pick } from "es-toolkit";
import type { PlaybackFix } from "../../../shared/api/playback.ts";
import type { VersionFile } from "../../../shared/api/versions.ts";
import { flag, type Message, msg, step } from "../../../shared/base/text/message.ts";
import type { MediaInfo } from "../../../shared/media/info/media-info.ts";
import { playsAsItIs } from "../../../shared/plan/planner/as-it-is.ts";
import type { PlanInput } from "../../../shared/plan/planner/plan.ts";
import { assess } from "../../../shared/plan/planner/planner.ts";
import type { Play } from "../../../shared/plan/playback/play.ts";
import { fixesFor, type Remedy, wouldSave } from "../../../shared/plan/playback/report/fixes.ts";
import { asIfOf } from "../../../shared/plan/playback/report/next-play.ts";
import { fitsRate } from "../../../shared/plan/playback/report/saves.ts";
import type { Trouble } from "../../../shared/plan/playback/report/trouble.ts";
import { planInput } from "../../../shared/plan/survey/verdict.ts";
import type { Library } from "../../base/config/agent-config.ts";
import type { LibraryVersion } from "../../base/config/versions.ts";
import { ocrSupportOf } from "../../engine/ocr/preflight.ts";
import { identityFrom } from "../../jobs/job.ts";
import type { Indexed } from "../../library/file-index.ts";
import { libraryOf } from "../../library/locate.ts";
import type { Records } from "./records.ts";

/** A film as the last scan saw it. */
export type Film = { row: Indexed; library: Library; media: MediaInfo; remedies: Remedy[] };

/** Plans the film in place and for each version. Nothing for one that is gone, excluded or unreadable. */
export function openFilm(records: Records, path: string): Film | undefined {
  const { config, files, versions } = records;
  const [row, library, [entry]] = [files.get(path), libraryOf(config.libraries, path), files.entriesAt([path])];
  if (!row || !library || !entry || records.isExcluded(path)) return undefined;
  const { settings: policy } = library;
  const input = planInput(entry, { target: library.target, policy, reach: ocrSupportOf(policy) });
  if (!input) return undefined;
  const { planned } = assess(input);
  // The plan in place is not for the devices that are left to a version.
  const { target } = input;
  const inPlace = { version: null, target, policy, plan: planned, obstacle: obstacleInPlace(records, row, library) };
  const asVersions = library.versions.map((version) => asVersion(input, version, versions.get(version.name, path)));
  return { row, library, media: planned.source, remedies: [inPlace, ...asVersions] };
}

function asVersion({ media, request }: PlanInput, version: LibraryVersion, known?: VersionFile): Remedy {
  const { name, target, settings: policy } = version;
  const input = { media, target, policy, request: { ...pick(request, ["ocr", "lacks", "disc"]), lean: true } };
  const isMade = known?.state === "made";
  return {
    version: name,
    target,
    policy,
    plan: assess(input).planned,
    isMade,
    isNeedless: known?.state === "plays" || (!isMade && playsAsItIs(input)),
    obstacle: known?.state === "failed" ? msg`The version could not be made. ${known.reason ?? ""}` : undefined,
  };
}

function obstacleInPlace({ jobs }: Records, row: Indexed, library: Library): Message | undefined {
  if (!library.settings.device)
    return msg`In-place work needs devices that you chose; name yours with ${flag("device")}.`;
  if (jobs.activeAt(row.path) || !jobs.isHandled(row.path, identityFrom(row), library.settingsKey)) return undefined;
  const last = jobs.historyOf(row.path)[0];
  if (last?.status === "failed")
    return msg`Its last job failed: ${{ message: last.error ?? "", parts: last.errorParts }}`;
  if (last?.status === "undone" || last?.status === "cancelled")
    return msg`Its last job was ${last.status}; ${step("retry-job")} if you want it after all.`;
  return msg`An earlier job left it as it is; queue the film by itself to try again.`;
}

/** The plays that tell of the film as it is now: not those of a file that has been replaced or given a version since. */
export function openTroubles(records: Records, { row, media, remedies }: Film, plays: readonly Play[]): Trouble[] {
  const done = records.jobs.doneAt(row.path);
  return plays.flatMap((play) => {
    const later = done.filter(({ finishedAt }) => (finishedAt ?? "") > play.at);
    const isNewer = (version: string | null): boolean => later.some((job) => (job.version ?? null) === version);
    const played = records.plays.mediaOf(play);
    // A link in a mirror is the original under another name.
    const state = play.version === null ? "plays" : records.versions.get(play.version, row.path)?.state;
    if (state === "made" && !isNewer(play.version)) return { ...records.troubleOf(play), isOfVersion: true };
    if (state !== "plays") return [];
    const isReplaced = isNewer(null) || (played ? played.size !== media.size : row.modified > Date.parse(play.at));
    // Of what was held against an earlier file, only the viewer's rate still holds.
    if (isReplaced && fitsRate(play, media)) return [];
    const trouble = records.troubleOf(
      isReplaced ? { ...asIfOf(media, play, played), reasons: [], subtitle: null } : play,
    );
    return remedies.some((each) => each.version !== null && isNewer(each.version) && wouldSave(each, trouble))
      ? []
      : trouble;
  });
}

/** `plays` are those of the film that were not direct. */
export function fixesOfFilm(records: Records, path: string, plays: readonly Play[]): PlaybackFix[] {
  const { jobs } = records;
  const film = openFilm(records, path);
  if (!film) return [];
  return fixesFor(film.media, openTroubles(records, film, plays), film.remedies).map((fix) => {
    const active = fix.version === null ? jobs.activeAt(path) : jobs.activeVersionAt(path, fix.version);
    return { path, ...fix, job: fix.saves > 0 && active ? active.id : null };
  });
}
