import { chunk, uniq } from "es-toolkit";
import * as z from "zod";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import {
  anyList,
  anyNumber,
  anyTable,
  anyText,
  anyTime,
  plainId,
} from "../../../shared/stack/media-servers/lenient.ts";
import {
  type Activity,
  type Log,
  type LoggedItem,
  loggedPlays,
} from "../../../shared/stack/media-servers/logged-plays.ts";
import { titleOf } from "../../../shared/stack/media-servers/sighting.ts";
import { type LoggedRun, readLogName, readTranscodeLog } from "../../../shared/stack/media-servers/transcode-log.ts";
import { type Client, jellyfinClient } from "../../integrations/media-servers/jellyfin/client.ts";
import { signIns } from "../../integrations/media-servers/jellyfin/players.ts";
import { isFilm, itemSchema } from "../../integrations/media-servers/jellyfin/replies.ts";
import { lastAnswers } from "../../integrations/media-servers/last-answers.ts";
import { BACKGROUND } from "../../integrations/services/request.ts";
import { logsOf } from "../record-sources.ts";
import { orRefused, type PastSource } from "./past-source.ts";

/** A source with a hundred streams takes a third of this. The rest of a log, which may be huge, is ffmpeg's progress. */
const HEAD_BYTES = 512 * 1024;
const PAGE = 500;
const ITEMS_AT_ONCE = 50;

const filesSchema = anyList(z.object({ Name: z.string(), DateCreated: anyTime, DateModified: anyTime }));
const entriesSchema = anyList(
  z.object({ Id: anyText, Name: anyText, Type: anyText, ItemId: anyText, UserId: anyText, Date: anyTime }),
);

async function activitySince({ get }: Client, since: number): Promise<Activity[]> {
  const found = new Map<string, z.output<typeof entriesSchema>[number]>();
  // Entries that are added meanwhile push others on to the next page, so some come twice.
  for (let startIndex = 0, before = -1; found.size > before; startIndex += PAGE) {
    const query = { minDate: new Date(since).toISOString(), hasUserId: true, startIndex, limit: PAGE };
    const page = entriesSchema.parse((await get<{ Items?: unknown }>("/System/ActivityLog/Entries", query)).Items);
    before = found.size;
    for (const entry of page) if (entry.Id) found.set(entry.Id, entry);
    if (page.length < PAGE / 2) break;
  }
  return [...found].flatMap(([id, { Name: text = "", Type = "", ItemId, UserId, Date: at }]) =>
    at && ItemId && /^VideoPlayback(Stopped)?$/.test(Type)
      ? { id, at, text, isStop: Type.endsWith("Stopped"), userId: plainId(UserId), itemId: plainId(ItemId) }
      : [],
  );
}

async function itemsWith({ items }: Client, ids: string[]): Promise<Map<string, LoggedItem>> {
  const found = new Map<string, LoggedItem>();
  const wellFormed = uniq(ids).filter((id) => /^[\da-f]{32}$/.test(id));
  for (const some of chunk(wellFormed, ITEMS_AT_ONCE)) {
    // Without a filter on the file, Jellyfin 12 leaves out all but the first of a title's versions.
    const listed = await orRefused(items({ ids: some.join(), videoTypes: "VideoFile", fields: "Path,MediaSources" }));
    for (const item of anyList(itemSchema).parse(listed)) {
      const files = item.MediaSources.flatMap(({ Id, Path }) => (Path ? { id: plainId(Id), path: Path } : []));
      found.set(plainId(item.Id), { title: titleOf(item.Name, item.SeriesName), isFilm: isFilm(item), files });
    }
  }
  return found;
}

/** DeleteLogFileTask.cs keeps logs for some days, and a new container may start with none. */
async function completeSince({ get }: Client, files: z.output<typeof filesSchema>): Promise<number> {
  const settings = anyTable({ LogFileRetentionDays: anyNumber }).parse(await orRefused(get("/System/Configuration")));
  const oldest = files.reduce((first, { DateCreated = Infinity }) => Math.min(first, DateCreated), Infinity);
  return Math.max(oldest, Date.now() - (settings?.LogFileRetentionDays ?? 0) * DAY_MS);
}

export function jellyfinLogs(instance: MediaServerInstance): PastSource {
  const nextRound = lastAnswers<LoggedRun | undefined>();
  return {
    name: logsOf(instance.name),
    kind: "log",
    url: instance.url,
    server: async () => instance,
    async *read({ since, signal }) {
      const client = jellyfinClient(instance, { ...BACKGROUND, signal });
      const files = filesSchema.parse(await client.get("/System/Logs"));
      const remember = nextRound();
      const logs: Log[] = [];
      for (const { Name: name, DateModified = 0, DateCreated: at = DateModified } of files) {
        const named = readLogName(name);
        if (!named || Math.max(at, DateModified) < since) continue;
        const read = async (): Promise<LoggedRun | undefined> =>
          readTranscodeLog(named, (await orRefused(client.head("/System/Logs/Log", { name }, HEAD_BYTES))) ?? "");
        logs.push({ ...named, name, at, run: await remember(`${name} ${DateModified}`, read) });
      }
      const activity = (await orRefused(activitySince(client, since))) ?? [];
      if (logs.length + activity.length === 0) return;
      const ids = [...activity.map(({ itemId }) => itemId), ...logs.map(({ sourceId }) => sourceId)];
      yield* loggedPlays({
        logs,
        activity,
        items: await itemsWith(client, ids),
        signIns: (await orRefused(signIns(client))) ?? [],
        completeSince: Math.max(since, await completeSince(client, files)),
      });
    },
  };
}
