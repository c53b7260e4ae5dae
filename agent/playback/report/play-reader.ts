import { sep } from "node:path";
import type { MediaInfo } from "../../../shared/media/info/media-info.ts";
import type { Play } from "../../../shared/plan/playback/play.ts";
import type { Database } from "../../base/storage/database.ts";

/** A play, with the name that its film has now. */
export type FilmPlay = Play & { film: string };

const BATCH = 500;

/** The report's questions to the record. The earliest play comes first, unless it says otherwise. */
export class PlayReader {
  constructor(private readonly db: Database) {}

  /** `media` is the file that played, for a play that was not direct. */
  *batchesSince(since: string, withDirect: boolean): Generator<{ play: FilmPlay; media?: MediaInfo }[]> {
    const sql = `SELECT rowid, at, film, data,
        iif(method = 'direct', NULL, (SELECT media FROM played_media WHERE key = media_key)) AS media
      FROM plays WHERE (at, rowid) > (?, ?) AND (? OR method != 'direct') ORDER BY at, rowid LIMIT ${BATCH}`;
    type Row = { rowid: number; at: string; film: string; data: string; media: string | null };
    for (let last: Pick<Row, "at" | "rowid"> | undefined = { at: since, rowid: 0 }; last; ) {
      const rows: Row[] = this.db.all(sql, last.at, last.rowid, Number(withDirect));
      yield rows.map((row) => ({ play: playOf(row), media: row.media ? JSON.parse(row.media) : undefined }));
      last = rows.at(-1);
    }
  }

  earliest(): string | undefined {
    return this.db.value<string>("SELECT min(at) AS value FROM plays");
  }

  ofFilm(...names: string[]): FilmPlay[] {
    return this.read("film IN (SELECT value FROM json_each(?)) ORDER BY at", JSON.stringify(names));
  }

  /** The latest few of a player under a folder that were not direct, the latest first. */
  troublesUnder(folder: string, player: string, since: string): FilmPlay[] {
    const end = folder + String.fromCharCode(sep.charCodeAt(0) + 1);
    const test = "film > ? AND film < ? AND player = ? AND +at >= ? AND method != 'direct'";
    return this.read(`${test} ORDER BY +at DESC LIMIT 50`, folder + sep, end, player, since);
  }

  private read(condition: string, ...values: string[]): FilmPlay[] {
    return this.db.all<Stored>(`SELECT film, data FROM plays WHERE ${condition}`, ...values).map(playOf);
  }
}

type Stored = { film: string; data: string };

const playOf = ({ film, data }: Stored): FilmPlay => Object.assign(JSON.parse(data), { film });
