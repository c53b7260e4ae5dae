import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { posix } from "node:path";
import { insert, remove, timestamp } from "./api.ts";
import { unmonitorsDeleted } from "./config/media-management.ts";
import { deleteEvent, downloadEvent, importCompleteEvent, scriptEnvOf } from "./events.ts";
import { addHistory } from "./history.ts";
import { type EpisodeNumbers, episodesIn, guess, withoutExtension } from "./names.ts";
import { hasImportComplete, notify } from "./notifications.ts";
import type { DateLike, ExtraRow, FileQuality, LanguageRow, MediaFileRow, Owner, TagRow, TitleRow } from "./rows.ts";
import { type ArrState, ownersOf, titleOf } from "./state.ts";
import { SKIPPED_FILE, SKIPPED_FOLDER, VIDEO_EXTENSION } from "./tables.ts";

export const addTag = (arr: ArrState, label: string): TagRow =>
  arr.tags.find((tag) => tag.label === label) ?? insert(arr.tags, { id: arr.nextId("tags"), label });

export type NewTitle = Partial<
  Omit<TitleRow, "originalLanguage" | "tags" | "added" | "digitalRelease" | "physicalRelease">
> & {
  originalLanguage?: string;
  /** Labels or ids. */
  tags?: (string | number)[];
  added?: DateLike;
  digitalRelease?: DateLike;
  physicalRelease?: DateLike;
};

export function addTitle(arr: ArrState, fields: NewTitle = {}): TitleRow & { dir: string; path: string } {
  const { title = "Harbor Watch", year = 2024, folder = `${title} (${year})`, ...rest } = fields;
  const row: TitleRow = {
    id: rest.id ?? arr.nextId("title"),
    title,
    year,
    folder: folder.replaceAll("\\", "/"),
    monitored: rest.monitored ?? true,
    qualityProfileId: rest.qualityProfileId ?? 1,
    languageProfileId: rest.languageProfileId ?? 1,
    originalLanguage: arr.language(rest.originalLanguage ?? "English"),
    tags: (rest.tags ?? []).map((tag) => (typeof tag === "string" ? addTag(arr, tag).id : tag)),
    fileId: 0,
    added: timestamp(rest.added),
    genres: rest.genres ?? [],
    status: rest.status ?? (arr.isSonarr ? "continuing" : "released"),
    digitalRelease: rest.digitalRelease ? timestamp(rest.digitalRelease) : undefined,
    physicalRelease: rest.physicalRelease ? timestamp(rest.physicalRelease) : undefined,
    seasons: rest.seasons ?? {},
  };
  mkdirSync(arr.localPath(row), { recursive: true });
  arr.titles.push(row);
  return Object.assign(row, { dir: arr.localPath(row), path: arr.remotePath(row) });
}

/** Every file of a title that a scan looks at, video or not. */
export function listFolder(arr: ArrState, title: TitleRow, folder = ""): string[] {
  if (!existsSync(arr.localPath(title, folder))) return [];
  return readdirSync(arr.localPath(title, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED_FOLDER.test(entry.name) ? [] : listFolder(arr, title, path);
    return SKIPPED_FILE.test(entry.name) ? [] : [path];
  });
}

const isSidecarOf = (video: string, path: string): boolean =>
  !VIDEO_EXTENSION.test(path) && [".", "-", " - "].some((mark) => path.startsWith(withoutExtension(video) + mark));

export const extrasOfFile = (arr: ArrState, file: MediaFileRow): ExtraRow[] =>
  arr.extras.filter((extra) => extra.fileId === file.id);

export function trackSidecars(arr: ArrState, file: MediaFileRow, listing: string[]): void {
  for (const relativePath of listing.filter((path) => isSidecarOf(file.relativePath, path))) {
    if (arr.extras.some((extra) => extra.titleId === file.titleId && extra.relativePath === relativePath)) continue;
    if (!existsSync(arr.localPath(titleOf(arr, file), relativePath))) continue;
    arr.extras.push({ id: arr.nextId("extra"), titleId: file.titleId, fileId: file.id, relativePath });
  }
}

/** What a download client tells of a file. The rest is guessed from its name. */
export type KnownOfFile = Partial<EpisodeNumbers> &
  Partial<
    Pick<MediaFileRow, "sceneName" | "releaseGroup" | "indexerFlags" | "releaseType" | "edition" | "droppedPath">
  > & {
    quality?: string | FileQuality;
    languages?: (string | LanguageRow)[];
    date?: DateLike;
    silent?: boolean;
  };

/** The movie, or the episodes named, which are created when they are new. */
export function ownersFor(arr: ArrState, title: TitleRow, { season, episodes }: EpisodeNumbers): Owner[] {
  if (!arr.isSonarr) return [title];
  return episodes.map(({ number, title: name = `Episode ${number}`, monitored = title.monitored }) => {
    const known = arr.episodes.find(
      (row) => row.titleId === title.id && row.season === season && row.number === number,
    );
    if (known) return known;
    const episode = { id: arr.nextId("episode"), titleId: title.id, season, number, title: name, monitored, fileId: 0 };
    arr.episodes.push(episode);
    return episode;
  });
}

export function addFile(
  arr: ArrState,
  title: TitleRow,
  relativePath: string,
  owners: Owner[],
  known: KnownOfFile = {},
): MediaFileRow {
  const guessed = guess(relativePath);
  const file = {
    id: arr.nextId("file"),
    titleId: title.id,
    relativePath,
    size: statSync(arr.localPath(title, relativePath)).size,
    dateAdded: timestamp(known.date),
    season: owners[0]?.season,
    sceneName: known.sceneName,
    quality: arr.quality(known.quality ?? guessed.quality),
    releaseGroup: known.releaseGroup ?? guessed.releaseGroup,
    languages: (known.languages ?? guessed.languages ?? [title.originalLanguage]).map(arr.language),
    indexerFlags: known.indexerFlags ?? 0,
    releaseType: known.releaseType ?? (owners.length > 1 ? "multiEpisode" : "singleEpisode"),
    edition: known.edition ?? guessed.edition ?? "",
  };
  arr.files.push(file);
  for (const owner of owners) owner.fileId = file.id;
  return file;
}

/** Drops a record and deletes its tracked sidecars. There is no recycle bin. */
export async function dropFile(
  arr: ArrState,
  file: MediaFileRow,
  reason: string,
  { silent = false } = {},
): Promise<void> {
  const title = titleOf(arr, file);
  const event = deleteEvent(arr, file, reason);
  if (reason !== "manualOverride")
    addHistory(arr, file, `${arr.words.file}Deleted`, { reason: reason.charAt(0).toUpperCase() + reason.slice(1) });
  // For a missing file, Sonarr waits to see whether the scan finds a replacement.
  const unmonitors = reason === "manual" || (reason !== "upgrade" && !arr.isSonarr);
  for (const owner of ownersOf(arr, file)) {
    owner.fileId = 0;
    if (unmonitorsDeleted(arr) && unmonitors) owner.monitored = false;
  }
  remove(arr.files, file);

  const deleteExtras = () => {
    for (const extra of extrasOfFile(arr, file)) {
      if (reason !== "noLinkedEpisodes") rmSync(arr.localPath(title, extra.relativePath), { force: true });
      remove(arr.extras, extra);
    }
  };
  if (arr.isSonarr) deleteExtras();
  else arr.sleep(arr.extrasDelayMs).then(deleteExtras);

  const name = `on${arr.words.File}Delete`;
  if (!silent) await notify(arr, title, reason === "upgrade" ? [name, `${name}ForUpgrade`] : [name], event);
}

/** An import over an existing file is an upgrade. With `silent`, the webhooks are lost. */
export async function importFile(arr: ArrState, title: TitleRow, path: string, known: KnownOfFile = {}) {
  const relativePath = path.replaceAll("\\", "/");
  const parsed = episodesIn(posix.basename(relativePath));
  const next = arr.episodes.filter((episode) => episode.titleId === title.id).length + 1;
  const owners = ownersFor(arr, title, {
    season: known.season ?? parsed?.season ?? 1,
    episodes: known.episodes ?? parsed?.episodes ?? [{ number: next }],
  });

  const replaced = arr.files.filter(({ id }) => owners.some((owner) => owner.fileId === id));
  for (const old of replaced) {
    if (old.relativePath !== relativePath) rmSync(arr.localPath(title, old.relativePath), { force: true });
    // The test has already put the new sidecars in place, so those must survive the old record.
    for (const extra of extrasOfFile(arr, old)) {
      if (isSidecarOf(relativePath, extra.relativePath)) remove(arr.extras, extra);
    }
    await dropFile(arr, old, "upgrade", known);
  }

  const originalFilePath = known.sceneName ? known.sceneName + posix.extname(path) : posix.basename(relativePath);
  const droppedPath = known.droppedPath ?? arr.downloadPath(originalFilePath);
  const file = Object.assign(addFile(arr, title, relativePath, owners, known), { originalFilePath, droppedPath });
  trackSidecars(arr, file, listFolder(arr, title));
  const importedPath = arr.remotePath(title, relativePath);
  const data = { fileId: String(file.id), importedPath, droppedPath };
  addHistory(arr, file, "downloadFolderImported", data, known.date);

  const webhook = downloadEvent(arr, file, replaced);
  const importComplete = hasImportComplete(arr) ? importCompleteEvent(arr, file) : undefined;
  const scriptEnv = scriptEnvOf(arr, file, webhook);
  if (!known.silent) {
    await notify(arr, title, webhook.isUpgrade ? ["onDownload", "onUpgrade"] : ["onDownload"], webhook);
    if (importComplete) await notify(arr, title, ["onImportComplete"], importComplete);
  }
  return { id: file.id, webhook, importComplete, scriptEnv };
}
