import { labelOf, type MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { foldedName } from "../../base/files/letter-case.ts";
import { type ItemReply, jellyfinClient } from "../media-servers/jellyfin/client.ts";
import type { Query } from "../media-servers/port.ts";
import { everyRow } from "../services/read-lists.ts";
import type { RequestLimits } from "../services/request.ts";
import { dated, emptyReading, isAsked, PAGE_SIZE, type Questions, type Reading } from "./reading.ts";

type Row = ItemReply & { Type?: string };

const VIDEOS = "Movie,Episode,Video";

/** Jellyfin, or Emby. Of each user it lists only what they have played, which is a small part of a large library. */
export async function readJellyfin(
  instance: MediaServerInstance,
  questions: Questions,
  limits: RequestLimits,
): Promise<Reading> {
  const { get, users, isEmby } = jellyfinClient(instance, limits);
  const list = (query: Query): Promise<Row[]> =>
    everyRow(labelOf(instance), async (startIndex) => {
      const { Items, TotalRecordCount } = await get<{ Items?: Row[]; TotalRecordCount?: number }>("/Items", {
        recursive: true,
        includeItemTypes: VIDEOS,
        fields: "Path",
        collapseBoxSetItems: false,
        enableImages: false,
        sortBy: "DateCreated,SortName",
        limit: PAGE_SIZE,
        startIndex,
        ...query,
      });
      return { rows: Items, total: TotalRecordCount };
    });

  const reading = emptyReading();
  for (const tag of questions.tags) {
    const rows = await list({ tags: tag, includeItemTypes: `${VIDEOS},Series,Season` });
    const paths = rows.flatMap(({ Path }) => Path ?? []);
    if (paths.length > 0) reading.tags.set(tag, paths);
  }
  if (questions.needsDates)
    reading.added = (await list({ fields: "Path,DateCreated" })).flatMap((row) => dated(row.Path, row.DateCreated));

  const fields = isEmby ? "Path,UserDataLastPlayedDate" : "Path";
  for (const { Id: userId, Name } of questions.needsWatches ? await users() : []) {
    const viewer = foldedName(Name);
    reading.viewers.push(viewer);
    for (const filters of isAsked(questions, viewer) ? ["IsPlayed", "IsResumable"] : []) {
      for (const { Path: path, Type, UserData } of await list({ userId, filters, fields })) {
        const at = Date.parse(UserData?.LastPlayedDate ?? "") || undefined;
        if (path)
          reading.watches.push({ viewer, path, at, isFinished: filters === "IsPlayed", isEpisode: Type === "Episode" });
      }
    }
  }
  return reading;
}
