import type { PlayQuery } from "../../shared/api/playback.ts";
import { pageSize } from "../../shared/api/route.ts";
import type { MediaInfo } from "../../shared/media/info/media-info.ts";
import type { Play } from "../../shared/plan/playback/play.ts";
import { shortHash } from "../base/files/owner.ts";
import type { Database } from "../base/storage/database.ts";

const DAY_MS = 86_400_000;

/** The record of what the media servers played. */
export class PlayStore {
  private readonly listeners: ((play: Play) => void)[] = [];

  constructor(private readonly db: Database) {}

  /** Hears of a play when it is first seen, and again as more of it is. */
  listen(listener: (play: Play) => void): void {
    this.listeners.push(listener);
  }

  /** `media` is the file as it was when it played, if that is known. */
  put(play: Play, media?: MediaInfo): void {
    const json = media && JSON.stringify(media);
    const key = json ? shortHash(json) : null;
    if (json) this.db.run("INSERT OR IGNORE INTO played_media (key, media) VALUES (?, ?)", key, json);
    this.db.run(
      `INSERT INTO plays (id, at, player, method, path, film, media_key, data) VALUES (?, ?, ?, ?, ?, ?, ?, ?)
       ON CONFLICT (id) DO UPDATE SET method = excluded.method, data = excluded.data, media_key = coalesce(media_key, excluded.media_key)`,
      play.id,
      play.at,
      play.player,
      play.method,
      play.path,
      play.original ?? play.path,
      key,
      JSON.stringify(play),
    );
    for (const listener of this.listeners) listener(play);
  }

  mediaOf({ id }: Play): MediaInfo | undefined {
    const sql = "SELECT media AS value FROM plays JOIN played_media ON key = media_key WHERE id = ?";
    const json = this.db.value<string>(sql, id);
    return json ? JSON.parse(json) : undefined;
  }

  /** The earliest comes first. */
  all(filter: Omit<PlayQuery, "limit" | "offset"> = {}): Play[] {
    const { where, values } = whereOf(filter);
    return this.read(`SELECT data ${where} ORDER BY at, id`, values);
  }

  page(query: PlayQuery): { items: Play[]; total: number } {
    const { where, values } = whereOf(query);
    return {
      items: this.read(`SELECT data ${where} ORDER BY at DESC, id LIMIT ? OFFSET ?`, [
        ...values,
        pageSize(query),
        query.offset,
      ]),
      total: this.db.value<number>(`SELECT count(*) AS value ${where}`, ...values) ?? 0,
    };
  }

  private read(sql: string, values: (string | number)[]): Play[] {
    return this.db.all<{ data: string }>(sql, ...values).map(({ data }) => JSON.parse(data));
  }
}

function whereOf({ player, method, path, days }: Omit<PlayQuery, "limit" | "offset">): {
  where: string;
  values: string[];
} {
  const filters = Object.entries({
    "player = ?": player,
    "method = ?": method,
    "? IN (path, film)": path,
    "at >= ?": days && new Date(Date.now() - days * DAY_MS).toISOString(),
  }).filter((filter): filter is [string, string] => Boolean(filter[1]));
  return {
    where: `FROM plays WHERE ${filters.map(([test]) => test).join(" AND ") || "true"}`,
    values: filters.map(([, value]) => value),
  };
}
