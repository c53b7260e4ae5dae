import * as z from "zod";
import { checked } from "../../base/checked.ts";
import { PlayfitError } from "../../base/errors.ts";
import { joinLike, namesUnder } from "../../base/paths/path-map.ts";
import { displayName, type ImportFacts, type LibraryArrKind } from "./records.ts";

/** Paths are as the sender sees them. */
export type ArrEvent = { eventType?: string; kind?: LibraryArrKind; instanceName?: string } & (
  | { type: "test" | "other" }
  | { type: "import"; titleFolder?: string; files: { path: string; facts?: ImportFacts }[] }
  | { type: "rename"; moves: { from: string; to: string }[] }
);

/** A detail that is absent or in a new form must not cost the event, which is never sent again. */
const detail = <Schema extends z.ZodType>(schema: Schema): z.ZodCatch<z.ZodOptional<Schema>> =>
  schema.optional().catch(undefined);
const id = detail(z.number());
const name = detail(z.string());
const path = z
  .string()
  .max(4096)
  .refine((text) => !text.includes("\0"), "A path cannot hold a NUL character")
  .nullish();
const language = z.object({ id, name });

const file = z.object({
  id,
  path,
  relativePath: path,
  sourcePath: path.catch(undefined),
  previousRelativePath: path,
  quality: name,
  qualityVersion: id,
  sceneName: name,
  releaseGroup: name,
  languages: detail(z.array(language)),
});
const title = { id, title: name, year: id, originalLanguage: detail(language) };
const files = z.array(file).max(5000).nullish();

const envelope = z.object({ eventType: z.string().optional(), instanceName: name });

const fileEvent = z.object({
  file_path: path,
  series: z.object({ ...title, path }).nullish(),
  movie: z.object({ ...title, folderPath: path, movieFile: file.nullish() }).nullish(),
  episodes: detail(
    z.array(z.object({ id, seasonNumber: id, episodeNumber: id, title: name, episodeFile: detail(file) })),
  ),
  episodeFile: file.nullish(),
  movieFile: file.nullish(),
  episodeFiles: files,
  sourcePath: path.catch(undefined),
  renamedEpisodeFiles: files,
  renamedMovieFiles: files,
});

export const webhookSchema = fileEvent.extend(envelope.shape).partial().loose();

/** Reads a Sonarr or Radarr webhook of any version, or `{ file_path }`. Only a malformed one throws. */
export function parseEvent(json: unknown): ArrEvent {
  const { eventType, instanceName } = checked(envelope, json);
  const type = eventType?.toLowerCase() ?? "download";
  if (type !== "download" && type !== "rename")
    return { eventType, instanceName, type: type === "test" ? type : "other" };

  const body = checked(fileEvent, json);
  const kind = body.movie || body.movieFile ? "radarr" : "sonarr";
  const folder = body.series?.path ?? body.movie?.folderPath;
  const sender = { eventType, instanceName, kind } as const;
  if (type === "rename") {
    const moves = (body.renamedEpisodeFiles ?? body.renamedMovieFiles ?? []).flatMap((each) => {
      const from = each.previousRelativePath;
      const to = each.relativePath;
      return folder && from && to ? [{ from: joinLike(folder, from), to: joinLike(folder, to) }] : [];
    });
    return { ...sender, type, moves };
  }
  if (body.file_path) return { eventType, instanceName, type: "import", files: [{ path: body.file_path }] };

  // Sonarr also reports a manual import of a file that was in the series' folder already, as playfit itself makes them.
  if (folder && body.episodeFiles && namesUnder(folder, body.sourcePath ?? "")) return { ...sender, type: "other" };

  const single = body.movieFile ?? body.episodeFile ?? body.movie?.movieFile ?? body.episodes?.[0]?.episodeFile;
  const imported = single ? [single] : (body.episodeFiles ?? []);
  const about = body.series ?? body.movie;
  if (imported.length === 0 && !body.episodeFiles) throw noPath("file_path, episodeFile or movieFile");
  return {
    ...sender,
    type: "import",
    titleFolder: folder ?? undefined,
    files: imported.map(({ id: fileId, quality, qualityVersion, sceneName, releaseGroup, languages, ...each }) => {
      // In older versions `path` is the download client's copy, so it counts only in a body written by hand.
      const inLibrary = folder ? each.relativePath && joinLike(folder, each.relativePath) : each.path;
      if (!inLibrary)
        throw noPath(`${kind === "radarr" ? "movie" : "episode"}File.${folder ? "relativePath" : "path"}`);
      const sourcePath = each.sourcePath ?? (folder && each.path !== inLibrary ? each.path : undefined) ?? undefined;
      // A pack does not say which file holds which episode.
      const named = about && imported.length === 1 ? displayName(about, body.episodes ?? []) : undefined;
      const episodeIds = imported.length === 1 ? body.episodes?.flatMap((episode) => episode.id ?? []) : undefined;
      const known = { titleId: about?.id, episodeIds, originalLanguage: about?.originalLanguage?.name, name: named };
      return {
        path: inLibrary,
        facts: { kind, fileId, ...known, quality, qualityVersion, sceneName, releaseGroup, languages, sourcePath },
      };
    }),
  };
}

const noPath = (field: string): PlayfitError =>
  new PlayfitError("bad-request", `${field}: The event names no file; send the body as Sonarr or Radarr does.`);
