import type { PlayQuery } from "../../shared/api/playback.ts";
import { pageSize } from "../../shared/api/route.ts";
import { DAY_MS } from "../../shared/base/text/units.ts";
import type { MediaInfo } from "../../shared/media/info/media-info.ts";
import type { Play } from "../../shared/plan/playback/play.ts";
import { CLOCK_SLACK_MS } from "../../shared/stack/media-servers/past-play.ts";
import type { Stretch, Watch } from "../../shared/stack/media-servers/stretch.ts";
import { shortHash } from "../base/files/owner.ts";
import type { Database } from "../base/storage/database.ts";
import { allOf } from "../base/storage/filters.ts";
import { type Job, replacedBy } from "../jobs/job.ts";

const FORGOTTEN_KEY = "playback-forgotten-until";

/** `until` is when it was last seen, in ms. It has a `watch` while it goes on. */
type Extent = { until?: number; watch?: Watch };

/** The record of what the media servers played. */
export class PlayStore {
  private readonly listeners: ((play: Play) => void)[] = [];

  constructor(private readonly db: Database) {}

  /** Hears of a play when it is first seen, and again as more of it is. */
  listen(listener: (play: Play) => void): void {
    this.listeners.push(listener);
  }

  /** `media` is the file as it was when it played, if that is known. */
  put(play: Play, media?: MediaInfo, { watch, until = watch?.seenAt }: Extent = {}): void {
    const json = media && JSON.stringify(media);
    const key = json ? shortHash(json) : null;
    const data = JSON.stringify(play);
    const isChanged = key !== null || this.db.value("SELECT data AS value FROM plays WHERE id = ?", play.id) !== data;
    if (json) this.db.run("INSERT OR IGNORE INTO played_media (key, media) VALUES (?, ?)", key, json);
    this.db.run(
      `INSERT INTO plays (id, at, player, method, path, film, media_key, data, server, until, watch)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
       ON CONFLICT (id) DO UPDATE SET method = excluded.method, data = excluded.data, until = excluded.until,
         watch = excluded.watch, media_key = coalesce(media_key, excluded.media_key)`,
      play.id,
      play.at,
      play.player,
      play.method,
      play.path,
      play.original ?? play.path,
      key,
      data,
      play.server,
      new Date(until ?? Date.parse(play.at) + (play.seconds ?? 0) * 1000).toISOString(),
      watch ? JSON.stringify(watch) : null,
    );
    if (isChanged) for (const listener of this.listeners) listener(play);
  }

  /** The plays that a server showed at the last look. */
  goingOn(server: string): Stretch[] {
    const sql = "SELECT data, watch FROM plays WHERE server = ? AND watch IS NOT NULL ORDER BY at DESC";
    const rows = this.db.all<{ data: string; watch: string }>(sql, server);
    return rows.map(({ data, watch }) => ({ play: JSON.parse(data), watch: JSON.parse(watch) }));
  }

  endAllBut(server: string, ids: string[]): void {
    const others = "server = ? AND watch IS NOT NULL AND id NOT IN (SELECT value FROM json_each(?))";
    this.db.run(`UPDATE plays SET watch = NULL WHERE ${others}`, server, JSON.stringify(ids));
  }

  /** A play keeps the `path` that was played, and is found under the film's present one. */
  followRename(from: string, to: string, playedBefore = new Date().toISOString()): void {
    this.db.run("UPDATE plays SET film = ? WHERE film = ? AND at <= ?", to, from, playedBefore);
  }

  /** A conversion may give a film a new name, and its undo the old one. */
  followJob(job: Job): void {
    const [result, other] = replacedBy(job);
    if (!result || other || result.path === job.path) return;
    if (job.status === "done") this.followRename(job.path, result.path, job.finishedAt ?? undefined);
    else if (job.status === "undone") this.followRename(result.path, job.path);
  }

  /** Deletes the plays that began `before` that time in ms, or all. Gives their number. */
  forget(before?: number): number {
    return this.db.transaction(() => {
      const end = before === undefined ? null : new Date(Math.max(before, 0)).toISOString();
      const removed = this.db.run("DELETE FROM plays WHERE ?1 IS NULL OR at <= ?1", end);
      this.db.run("DELETE FROM played_media WHERE key NOT IN (SELECT media_key FROM plays WHERE media_key NOT NULL)");
      if (removed > 0 || before === undefined)
        this.db.setMeta(FORGOTTEN_KEY, String(Math.max(before ?? Date.now(), this.forgottenUntil())));
      return removed;
    });
  }

  /** In ms. What was played until then is not read in again. */
  forgottenUntil(): number {
    return Number(this.db.meta(FORGOTTEN_KEY) ?? 0);
  }

  remove({ id }: Play): void {
    this.db.run("DELETE FROM plays WHERE id = ?", id);
  }

  find(id: string): Play | undefined {
    return this.read("SELECT data FROM plays WHERE id = ?", [id])[0];
  }

  /** The other plays of that file on that server, from its start `until` a time in ms. */
  around({ id, server, path, original, at }: Play, until: number): Play[] {
    const [from, to] = [Date.parse(at) - CLOCK_SLACK_MS, until + CLOCK_SLACK_MS].map((ms) => new Date(ms).toJSON());
    const sql =
      "SELECT data FROM plays WHERE (path = ? OR film = ?) AND server = ? AND id != ? AND until >= ? AND at <= ?";
    return this.read(sql, [path, original ?? path, server, id, from ?? at, to ?? at]);
  }

  mediaOf({ id }: Play): MediaInfo | undefined {
    const sql = "SELECT media AS value FROM plays JOIN played_media ON key = media_key WHERE id = ?";
    const json = this.db.value<string>(sql, id);
    return json ? JSON.parse(json) : undefined;
  }

  /** The plays whose file is known, a few at a time, so that the reader can let other work in. */
  *pagesWithMedia(): Generator<{ play: Play; media: MediaInfo }[]> {
    const sql = `SELECT id, data, media FROM plays JOIN played_media ON key = media_key WHERE id > ? ORDER BY id LIMIT 200`;
    for (let after: string | undefined = ""; after !== undefined; ) {
      const rows: { id: string; data: string; media: string }[] = this.db.all(sql, after);
      yield rows.map(({ data, media }) => ({ play: JSON.parse(data), media: JSON.parse(media) }));
      after = rows.at(-1)?.id;
    }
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
  const { test, values } = allOf({
    "player = ?": player || undefined,
    "method = ?": method,
    "? IN (path, film)": path || undefined,
    "at >= ?": days ? new Date(Date.now() - days * DAY_MS).toISOString() : undefined,
  });
  return { where: `FROM plays WHERE ${test}`, values };
}
