import { posix, win32 } from "node:path";
import { withoutNulls } from "../server.ts";
import { formatsOf } from "./profiles.ts";
import type { Fields, ImportedFile, MediaFileRow, TitleRow } from "./rows.ts";
import { type ArrState, episodesOf, titleOf } from "./state.ts";

type TitlePart = Fields & { tags?: string[] };
type Subject = { series?: TitlePart; movie?: TitlePart; episodes?: Fields[] };
type DownloadEvent = Subject & { isUpgrade: boolean; deletedFiles?: Fields[] };

const DOWNLOAD = { downloadClient: "qBittorrent", downloadId: "A1".repeat(20) };
const isModern = (arr: ArrState) => arr.atLeast("4");
const folderOf = (arr: ArrState, path: string) => (arr.isWindows ? win32 : posix).dirname(path);

function event<Body extends object>(arr: ArrState, eventType: string, fields: Body): Body {
  const sender = isModern(arr) && { instanceName: arr.instanceName, applicationUrl: "" };
  return withoutNulls({ ...fields, eventType, ...sender });
}

function titlePart(arr: ArrState, row: TitleRow): Subject {
  const { id, title, year, originalLanguage } = row;
  const tags = arr.tags.filter((tag) => row.tags.includes(tag.id)).map(({ label }) => label);
  const common = { id, title, imdbId: `tt${9000000 + id}`, ...(isModern(arr) && { year, tags, originalLanguage }) };
  const path = arr.remotePath(row);
  if (arr.isSonarr) return { series: { ...common, path, tvdbId: 900000 + id, tvMazeId: 0, type: "standard" } };
  return { movie: { ...common, folderPath: path, tmdbId: 900000 + id, releaseDate: "9999-12-31" } };
}

function subjectOf(arr: ArrState, file: MediaFileRow): Subject {
  const episodes = episodesOf(arr, file).map(({ id, number, season, title }) => ({
    id,
    episodeNumber: number,
    seasonNumber: season,
    title,
    seriesId: isModern(arr) ? file.titleId : undefined,
  }));
  return { ...titlePart(arr, titleOf(arr, file)), ...(arr.isSonarr && { episodes }) };
}

const filePart = (arr: ArrState, file: MediaFileRow): Fields => ({
  id: file.id,
  relativePath: arr.native(file.relativePath),
  path: arr.remotePath(titleOf(arr, file), file.relativePath),
  quality: file.quality?.quality.name,
  qualityVersion: file.quality?.revision?.version,
  releaseGroup: file.releaseGroup,
  sceneName: file.sceneName,
  size: file.size,
  ...(isModern(arr) && {
    indexerFlags: arr.isSonarr ? undefined : file.indexerFlags === 1 ? "G_Freeleech" : String(file.indexerFlags),
    dateAdded: file.dateAdded.replace("Z", ".1234567Z"),
    languages: file.languages,
    mediaInfo: { audioChannels: 2, audioCodec: "AAC", audioLanguages: ["eng"], subtitles: [], videoCodec: "h264" },
  }),
});

function importedPart(arr: ArrState, file: MediaFileRow): Fields {
  // Older versions give the download client's copy as the path.
  const where = arr.atLeast(arr.words.libraryPathSince) ? "sourcePath" : "path";
  return { ...filePart(arr, file), [where]: file.droppedPath };
}

export function downloadEvent(arr: ArrState, file: MediaFileRow, replaced: MediaFileRow[]): DownloadEvent {
  const subject = subjectOf(arr, file);
  const { title, year } = titleOf(arr, file);
  return event(arr, "Download", {
    ...subject,
    remoteMovie: subject.movie && { tmdbId: subject.movie.tmdbId, imdbId: subject.movie.imdbId, title, year },
    [arr.words.file]: importedPart(arr, file),
    isUpgrade: replaced.length > 0,
    deletedFiles: replaced.length > 0 ? replaced.map((old) => filePart(arr, old)) : undefined,
    ...DOWNLOAD,
    ...(isModern(arr) && { customFormatInfo: formatsOf(arr, file), release: { releaseTitle: file.sceneName } }),
  });
}

export const importCompleteEvent = (arr: ArrState, file: MediaFileRow): object =>
  event(arr, "Download", {
    ...subjectOf(arr, file),
    episodeFiles: [arr.atLeast(arr.words.libraryPathSince) ? filePart(arr, file) : importedPart(arr, file)],
    ...DOWNLOAD,
    fileCount: 1,
    sourcePath: file.droppedPath,
    destinationPath: filePart(arr, file).path,
  });

export const deleteEvent = (arr: ArrState, file: MediaFileRow, deleteReason: string): object =>
  event(arr, `${arr.words.File}Delete`, {
    ...subjectOf(arr, file),
    [arr.words.file]: filePart(arr, file),
    deleteReason,
  });

export const renameEvent = (arr: ArrState, title: TitleRow, renames: { file: MediaFileRow; from: string }[]): object =>
  event(arr, "Rename", {
    ...titlePart(arr, title),
    [`renamed${arr.words.File}s`]: renames.map(({ file, from }) => ({
      previousRelativePath: arr.native(from),
      previousPath: arr.remotePath(title, from),
      ...filePart(arr, file),
    })),
  });

export function testEvent(arr: ArrState): object {
  const title = { id: 1, title: "Test Title" };
  if (!arr.isSonarr) return event(arr, "Test", { movie: { ...title, year: 1970, folderPath: "C:\\testpath" } });
  const episodes = [{ id: 123, episodeNumber: 1, seasonNumber: 1, title: "Test title" }];
  return event(arr, "Test", { series: { ...title, path: "C:\\testpath", tvdbId: 1234 }, episodes });
}

/** The variables of a custom script for the same import. Here the path is the library copy in every version. */
export function scriptEnvOf(arr: ArrState, file: ImportedFile, webhook: DownloadEvent): Record<string, string> {
  const title = titleOf(arr, file);
  const part = filePart(arr, file);
  const prefixed = (prefix: string, values: Fields) =>
    Object.fromEntries(
      Object.entries(values).map(([name, value]) => [`${prefix}_${name}`.toLowerCase(), String(value ?? "")]),
    );
  const each = (rows: Fields[], name: string, separator: string) => rows.map((row) => row[name]).join(separator);
  const { episodes, deletedFiles } = webhook;
  const tags = webhook[arr.words.title]?.tags?.join("|");

  return prefixed(arr.app, {
    eventType: "Download",
    isUpgrade: webhook.isUpgrade ? "True" : "False",
    download_client: DOWNLOAD.downloadClient,
    download_id: DOWNLOAD.downloadId,
    ...(isModern(arr) && { instanceName: arr.instanceName, applicationUrl: "" }),
    ...prefixed(arr.words.title, {
      id: title.id,
      title: title.title,
      path: arr.remotePath(title),
      ...(isModern(arr) && { year: title.year, tags }),
    }),
    ...prefixed(arr.words.file, {
      id: file.id,
      relativePath: part.relativePath,
      path: part.path,
      quality: part.quality,
      qualityVersion: part.qualityVersion,
      releaseGroup: file.releaseGroup,
      sceneName: file.sceneName,
      sourcePath: file.droppedPath,
      sourceFolder: folderOf(arr, file.droppedPath),
      ...(episodes && {
        seasonNumber: file.season,
        episodeCount: episodes.length,
        episodeIds: each(episodes, "id", ","),
        episodeNumbers: each(episodes, "episodeNumber", ","),
        episodeTitles: each(episodes, "title", "|"),
      }),
    }),
    ...(deletedFiles && {
      deletedRelativePaths: each(deletedFiles, "relativePath", "|"),
      deletedPaths: each(deletedFiles, "path", "|"),
    }),
  });
}
