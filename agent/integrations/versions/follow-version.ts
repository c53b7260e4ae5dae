import { basename, dirname } from "node:path";
import { clamp, uniq } from "es-toolkit";
import { hasCode } from "../../../shared/base/errors.ts";
import { toOurPath } from "../../../shared/base/paths/path-map.ts";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { isUntouched } from "../../../shared/stack/media-servers/standing.ts";
import { exists } from "../../base/files/durable.ts";
import { type FilmNews, type Follow, followFilm, GIVE_UP_MS, type Step } from "../media-servers/follow-film.ts";
import type { MediaServer } from "../media-servers/media-server.ts";
import type { FoundItem } from "../media-servers/port.ts";
import { restoreStanding } from "../media-servers/restore-standing.ts";
import { ServiceError } from "../services/request.ts";

/** `mergeWith` is the original. `group` has the items that are being merged, since a merge starts by parting them. */
export type VersionProgress = { mergeWith?: string; group?: string[]; isScanAsked?: boolean };

/** With no `after`, it tells of a file that is `gone` from `folder`, or of many new ones there. */
type VersionMessage = Partial<FilmNews> & { folder: string; gone?: string; version: VersionProgress };

/** Has a server take in a version that came or went. A mirror that is in none of its libraries is none of its business. */
export async function followVersion(
  server: MediaServer,
  { pathMap }: MediaServerInstance,
  message: VersionMessage,
  follow: Follow,
): Promise<Step> {
  const { folder, gone, after, version } = message;
  const located = await server.locate(after ?? gone ?? folder).catch((error: unknown) => {
    if (hasCode(error, "service-unreachable")) throw error;
    return hasCode(error, "path-not-found") ? undefined : "hidden";
  });
  if (!located) return {};
  if (!after) {
    const root = located === "hidden" ? folder : toOurPath(pathMap, located.root);
    if (located !== "hidden" && !(await exists(root)))
      throw new ServiceError(`"${root}" is missing, so ${server.label} is not asked to scan it.`, 404);
    return server.refresh(folder, gone && basename(gone)).then(() => ({}));
  }
  const news = message as FilmNews;
  // Whether it is merged is for today's settings to say.
  for (const standing of news.pasts.flatMap(({ standings = [] }) => standings)) standing.mergedWith = undefined;
  const step = news.isSettled ? {} : await followFilm(server, news, follow);
  if (!news.isSettled || !version.mergeWith || !server.api.merge) return step;
  // What was lost is reported first, and only once.
  return step.lost ? { ...step, againInMs: 0 } : merge(server, news, version, version.mergeWith, follow);
}

async function merge(
  server: MediaServer,
  news: FilmNews,
  version: VersionProgress,
  original: string,
  { save }: Follow,
): Promise<Step> {
  // A later message tells of whatever became of them.
  if (!(await exists(news.after)) || !(await exists(original))) return {};
  const unmerged = `so "${news.after}" is not merged with it`;
  const theirs = await server.locate(original).catch((error: unknown) => {
    if (!hasCode(error, "path-not-found")) throw error;
  });
  if (!theirs)
    return { lost: `No library of ${server.label} holds "${original}", ${unmerged}; add it, or a path mapping` };

  const file = await server.locate(news.after);
  const reread = async (): Promise<FoundItem | undefined> => (await server.api.itemsAt(file))[0];
  const [own, [film]] = [await reread(), await server.api.itemsAt(theirs)];
  const unknown = [film ? [] : original, own ? [] : news.after].flat();
  for (const path of version.isScanAsked ? [] : unknown) await server.refresh(dirname(path), basename(path));
  version.isScanAsked ||= unknown.length > 0;
  // The wider picture leads the group, and a width is known only once the file has been probed.
  if (!own?.isProbed || !film?.isProbed) {
    const waited = Date.now() - (news.since ?? 0);
    if (waited < GIVE_UP_MS) return { againInMs: clamp(waited / 4, 200, 60_000) };
    const advice = "check that it sees the same folders";
    return { lost: `${server.label} has not read "${original}" or its version in a day, ${unmerged}; ${advice}` };
  }
  if (!version.group && film.sourceIds?.includes(own.id)) return {};

  // Of two that are as wide, the version may come to lead, and then its state and its tags are the title's.
  const viewings = (await server.api.viewingsOf(film)).filter(({ viewing }) => !isUntouched(viewing));
  const standing = { ...film, mergedWith: undefined, viewings, collections: [], places: [] };
  const progress = { parts: {} };
  if (!version.group) await restoreStanding({ api: server.api, progress, save: async () => {} }, standing, own, reread);
  version.group ??= uniq([film.id, own.id, ...(film.mergedWith ?? []), ...(own.mergedWith ?? [])]);
  await save();
  await server.api.merge?.(version.group);
  return {};
}
