import { posix } from "node:path";
import { formatsOf } from "./profiles.ts";
import type { EpisodeRow, ExtraRow, Fields, MediaFileRow, ShownTitle, SonarrApi, TitleRow } from "./rows.ts";
import { type ArrState, filesOf, titleOf } from "./state.ts";
import { SUBTITLE_EXTENSION } from "./tables.ts";

export function showFile(arr: ArrState, file: MediaFileRow): Fields {
  const { id, titleId, size, dateAdded, sceneName, releaseGroup, quality, languages, indexerFlags } = file;
  const common = {
    id,
    [`${arr.words.title}Id`]: titleId,
    relativePath: arr.native(file.relativePath),
    path: arr.remotePath(titleOf(arr, file), file.relativePath),
    size,
    dateAdded,
    sceneName,
    releaseGroup,
    quality,
    mediaInfo: { audioChannels: 2, audioCodec: "AAC", audioLanguages: "eng", subtitles: "", videoCodec: "h264" },
    qualityCutoffNotMet: false,
  };
  if (arr.isV3) return { ...common, seasonNumber: file.season, language: languages[0] };
  const own = arr.isSonarr
    ? { seasonNumber: file.season, releaseType: file.releaseType }
    : { edition: file.edition, originalFilePath: file.originalFilePath };
  return { ...common, ...own, languages, indexerFlags, ...formatsOf(arr, file) };
}

function showSeason(arr: ArrState, row: TitleRow, seasonNumber: number): SonarrApi["SeasonResource"] {
  const { monitored = row.monitored, nextAiring, previousAiring = row.added } = row.seasons?.[seasonNumber] ?? {};
  const episodes = arr.episodes.filter(({ titleId, season }) => titleId === row.id && season === seasonNumber);
  const files = filesOf(arr, row).filter(({ season }) => season === seasonNumber);
  const statistics = {
    nextAiring,
    previousAiring,
    episodeFileCount: episodes.filter(({ fileId }) => fileId).length,
    episodeCount: episodes.filter((episode) => episode.fileId || episode.monitored).length,
    totalEpisodeCount: episodes.length,
    sizeOnDisk: files.reduce((sum, file) => sum + file.size, 0),
  };
  return { seasonNumber, monitored, statistics };
}

export function showTitle(arr: ArrState, row: TitleRow): ShownTitle {
  const { id, title, year, monitored, qualityProfileId, tags, originalLanguage } = row;
  const files = filesOf(arr, row);
  const sizeOnDisk = files.reduce((sum, file) => sum + file.size, 0);
  const common = {
    id,
    title,
    year,
    monitored,
    qualityProfileId,
    tags,
    originalLanguage: arr.isV3 ? undefined : originalLanguage,
    path: arr.remotePath(row),
    rootFolderPath: arr.remoteRoot,
    added: row.added,
    genres: row.genres,
    status: row.status,
    imdbId: `tt${9000000 + id}`,
  };
  if (!arr.isSonarr) {
    const file = files.find((file) => file.id === row.fileId);
    // Only the moviefile routes work out custom formats.
    const movieFile = file && { ...showFile(arr, file), customFormats: undefined, customFormatScore: undefined };
    const releases = { digitalRelease: row.digitalRelease, physicalRelease: row.physicalRelease };
    return {
      ...common,
      ...releases,
      tmdbId: 900000 + id,
      hasFile: Boolean(file),
      movieFileId: row.fileId,
      movieFile,
      sizeOnDisk,
    };
  }
  const seasons = new Set(arr.episodes.filter((episode) => episode.titleId === id).map(({ season }) => season));
  return {
    ...common,
    tvdbId: 900000 + id,
    seriesType: "standard",
    languageProfileId: arr.isV3 ? row.languageProfileId : 1,
    seasons: [...seasons].map((seasonNumber) => showSeason(arr, row, seasonNumber)),
    statistics: { episodeFileCount: files.length, sizeOnDisk },
  };
}

export const showEpisode = ({
  id,
  titleId,
  fileId,
  season,
  number,
  title,
  monitored,
}: EpisodeRow): SonarrApi["EpisodeResource"] => ({
  id,
  seriesId: titleId,
  episodeFileId: fileId,
  seasonNumber: season,
  episodeNumber: number,
  title,
  hasFile: fileId !== 0,
  monitored,
});

export const showExtra = (arr: ArrState, { id, titleId, fileId, relativePath }: ExtraRow): Fields => ({
  id,
  [`${arr.words.title}Id`]: titleId,
  [`${arr.words.file}Id`]: fileId,
  relativePath: arr.native(relativePath),
  extension: posix.extname(relativePath),
  type: SUBTITLE_EXTENSION.test(relativePath) ? "subtitle" : "other",
});
