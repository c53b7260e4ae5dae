import { randomBytes } from "node:crypto";
import { parse, stringify } from "devalue";
import { JOB_STATUSES, type JobQuery, type JobStatus } from "../../../shared/api/jobs.ts";
import { pageSize } from "../../../shared/api/route.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { Database, SqlValue } from "../../base/storage/database.ts";
import type { ProbeCache } from "../../engine/convert/probe-once.ts";
import { isActive, type Job, unstarted } from "../job.ts";

const ACTIVE = "status IN ('queued', 'running')";
const IN_PLACE = "data ->> 'destination' = 'replace'";
const OF_A_VERSION = "data ->> 'destination' = 'version'";
const OF_A_FILM = "data ->> 'destination' IN ('replace', 'version')";

const AMONG = { all: "true", "no-versions": `NOT ${OF_A_VERSION}` };
type Among = keyof typeof AMONG;

const STAGES: Record<NonNullable<JobQuery["stage"]>, { test: string; order: string }> = {
  open: { test: ACTIVE, order: "status DESC, data ->> 'priority' DESC, data ->> 'queuedAt', seq" },
  finished: { test: `NOT ${ACTIVE}`, order: "finished_at DESC, seq DESC" },
  "to-review": {
    test: "status = 'done' AND EXISTS (SELECT 1 FROM json_each(data, '$.reviews') WHERE value ->> 'doubtful' > 0)",
    order: "seq DESC",
  },
};

/** Every job, from the request to the history. */
export class JobStore {
  onChange?: (job: Job) => void;
  /** Hears only of what is stored, with the job as it was, unless it is new. */
  onWrite?: (job: Job, before?: Job) => void;

  constructor(private readonly db: Database) {}

  add(fields: Pick<Job, "path" | "origin" | "priority"> & Partial<Job>): Job {
    // subtitle-pruner's ids have 8 digits, few enough to collide.
    const id = randomBytes(4).toString("hex");
    if (this.find(id)) return this.add(fields);
    const createdAt = new Date().toISOString();
    const job: Job = { id, createdAt, kind: "convert", destination: "replace", ...unstarted(), ...fields };
    const sql =
      "INSERT INTO jobs (status, path, output, import_key, finished_at, data, id) VALUES (?, ?, ?, ?, ?, ?, ?)";
    return this.write(sql, job);
  }

  /** Other fields stay as they are stored now, whatever copy of the job the caller holds. */
  update(id: string, changes: Partial<Job>): Job {
    const sql = `UPDATE jobs SET status = ?1, path = ?2, output = ?3, import_key = ?4, finished_at = ?5, data = ?6,
      cleared = cleared AND ?1 != 'queued' WHERE id = ?7`;
    const before = this.get(id);
    const job = { ...before, ...changes };
    return JSON.stringify(job) === JSON.stringify(before) ? job : this.write(sql, job, before);
  }

  private write(sql: string, job: Job, before?: Job): Job {
    this.db.run(
      sql,
      job.status,
      job.path,
      job.output,
      job.importKey ?? null,
      job.finishedAt,
      JSON.stringify(job),
      job.id,
    );
    if (!isActive(job)) this.db.run("DELETE FROM probes WHERE job_id = ?", job.id);
    this.onChange?.(job);
    this.onWrite?.(job, before);
    return job;
  }

  private where(condition: string, ...values: SqlValue[]): Job[] {
    return this.db
      .all<{ data: string }>(`SELECT data FROM jobs WHERE ${condition}`, ...values)
      .map(({ data }) => JSON.parse(data));
  }

  private first(condition: string, ...values: SqlValue[]): Job | undefined {
    const data = this.db.value<string>(`SELECT data AS value FROM jobs WHERE ${condition}`, ...values);
    return data === undefined ? undefined : JSON.parse(data);
  }

  find(id: string): Job | undefined {
    return this.first("id = ?", id);
  }

  get(id: string): Job {
    const job = this.find(id);
    if (job) return job;
    throw new PlayfitError("not-found", `There is no job "${id}"; GET /api/v1/jobs lists them.`);
  }

  /** Every job that was to replace the file, or that made it of another, the latest first. */
  historyOf(path: string): Job[] {
    return this.where(`(path = ?1 OR output = ?1) AND ${IN_PLACE} ORDER BY seq DESC`, path);
  }

  activeAt(path: string): Job | undefined {
    return this.first(`path = ? AND ${ACTIVE} AND ${IN_PLACE} ORDER BY seq DESC`, path);
  }

  activeVersionsAt(path: string): Job[] {
    return this.where(`path = ? AND ${ACTIVE} AND ${OF_A_VERSION}`, path);
  }

  activeVersionAt(path: string, name: string): Job | undefined {
    return this.activeVersionsAt(path).find(({ version }) => version === name);
  }

  /** The latest event that brought a film of this name, or the one that it was converted from. */
  importOf(path: string): Job["import"] {
    return this.historyOf(path).find((job) => job.import)?.import;
  }

  lastAt(path: string): Job | undefined {
    return this.first(`path = ? AND ${IN_PLACE} ORDER BY seq DESC`, path);
  }

  /** The finished changes to a film, and the versions made of it. */
  doneAt(path: string): Job[] {
    return this.where(`(path = ?1 OR output = ?1) AND status = 'done' AND ${OF_A_FILM}`, path);
  }

  /** The same for all films that a media server had to transcode before, the latest first. */
  doneAfterTranscodes(since: string, limit: number): Job[] {
    const transcodes = `SELECT 1 FROM plays
      WHERE film IN (jobs.path, jobs.output) AND at < finished_at AND method != 'direct'`;
    const test = `status = 'done' AND finished_at >= ? AND EXISTS (${transcodes}) AND ${OF_A_FILM}`;
    return this.where(`${test} ORDER BY finished_at DESC LIMIT ?`, since, limit);
  }

  isCommitting(path: string): boolean {
    return this.first("cleared = 0 AND status = 'running' AND data ->> '$.pending.path' = ?", path) !== undefined;
  }

  /** Whether the film at this path is giving way to its original. */
  isUndoing(path: string): boolean {
    return this.first("output = ? AND status = 'done' AND data ->> '$.pending.path' IS NOT NULL", path) !== undefined;
  }

  doneWith(fingerprint: string): Job[] {
    const placed = "SELECT 1 FROM json_each(data, '$.films') WHERE value ->> 'fingerprint' = ?";
    return this.where(`status = 'done' AND EXISTS (${placed}) ORDER BY seq DESC`, fingerprint);
  }

  lastWithKey(importKey: string): Job | undefined {
    return this.first("import_key = ? ORDER BY seq DESC", importKey);
  }

  /** Those that a stopped agent left unfinished, in their order. */
  *unfinished(): Generator<Job> {
    const sql = `SELECT id FROM jobs WHERE ${ACTIVE} OR data LIKE '%"pending":{%' ORDER BY seq`;
    for (const { id } of this.db.all<{ id: string }>(sql)) yield this.get(id);
  }

  /** The latest first. */
  page(query: JobQuery, among: Among = "all"): { items: Job[]; total: number } {
    const { test, order } = query.stage ? STAGES[query.stage] : { test: "true", order: "seq DESC" };
    const tests = [
      "cleared = 0",
      test,
      AMONG[among],
      ...(query.status ? ["status = ?1"] : []),
      ...(query.path ? ["(path = ?2 OR output = ?2)"] : []),
    ];
    // The last term only uses up both values.
    const where = `${tests.join(" AND ")} AND coalesce(?1, ?2, 1) IS NOT NULL`;
    const values = [query.status ?? null, query.path ?? null];
    const inPage = `seq IN (SELECT seq FROM jobs WHERE ${where} ORDER BY ${order} LIMIT ?3 OFFSET ?4) ORDER BY ${order}`;
    return {
      items: this.where(inPage, ...values, pageSize(query), query.offset),
      total: this.db.value<number>(`SELECT count(*) AS value FROM jobs WHERE ${where}`, ...values) ?? 0,
    };
  }

  /** Queued jobs that have, or have not, been planned. */
  queued(planned: boolean, limit: number, among: Among): { items: Job[]; total: number } {
    const where = `cleared = 0 AND status = 'queued' AND (data ->> 'lane' != 'plan') = ? AND ${AMONG[among]}`;
    return {
      items: this.where(`${where} ORDER BY seq DESC LIMIT ?`, Number(planned), limit),
      total: this.db.value<number>(`SELECT count(*) AS value FROM jobs WHERE ${where}`, Number(planned)) ?? 0,
    };
  }

  counts(among: Among = "all"): Record<JobStatus, number> {
    const rows = this.db.all<{ status: string; jobs: number }>(
      `SELECT status, count(*) AS jobs FROM jobs WHERE cleared = 0 AND ${AMONG[among]} GROUP BY status`,
    );
    const counts = JOB_STATUSES.map((status) => [status, rows.find((row) => row.status === status)?.jobs ?? 0]);
    return Object.fromEntries(counts);
  }

  followRename(from: string, to: string): void {
    for (const { id, path, output, films, status, pending, destination } of this.where(
      "path = ?1 OR output = ?1",
      from,
    )) {
      // A swap under way is judged by the names that it began with.
      if (status === "running" && pending) continue;
      this.update(id, {
        output: output === from ? to : output,
        films: films.map((film) => (film.path === from ? { ...film, path: to } : film)),
        // A converted job's path is the name of its original, which is gone.
        path: path === from && (!output || output === from || destination === "version") ? to : path,
      });
    }
    this.db.run("UPDATE OR REPLACE handled SET path = ? WHERE path = ?", to, from);
  }

  /** Keeps scans from queueing this content again: until the settings change, or without a key for good. */
  markHandled(path: string, identity: string, settingsKey?: string): void {
    this.db.run("INSERT OR REPLACE INTO handled VALUES (?, ?, ?)", path, identity, settingsKey ?? null);
  }

  isHandled(path: string, identity: string, settingsKey: string): boolean {
    const sql = "SELECT 1 FROM handled WHERE path = ? AND identity = ? AND coalesce(settings_key = ?, true)";
    return this.db.get(sql, path, identity, settingsKey) !== undefined;
  }

  /** They are kept while the job waits, which a long queue could not do in memory. */
  probesOf(id: string): ProbeCache {
    return {
      get: (key) => {
        const probe = this.db.value<string>("SELECT probe AS value FROM probes WHERE job_id = ? AND key = ?", id, key);
        return probe && parse(probe);
      },
      set: (key, probe) =>
        void this.db.run("INSERT OR REPLACE INTO probes VALUES (?, ?, ?)", id, key, stringify(probe)),
    };
  }

  /** Another version of playfit or of ffprobe may have made them. */
  forgetProbes(): void {
    this.db.run("DELETE FROM probes");
  }

  /** Takes finished jobs off the lists. They still recognise a duplicate event, and can still be undone. */
  clear(): number {
    return this.db.run(`UPDATE jobs SET cleared = 1 WHERE cleared = 0 AND NOT ${ACTIVE}`);
  }

  /** For a version's job that nobody asked for by name, and that made nothing. A new mirror has one for each link. */
  unlist(id: string): void {
    this.db.run("UPDATE jobs SET cleared = 1, data = json_set(data, '$.plan', NULL) WHERE id = ?", id);
  }

  prune(keptDays: number): void {
    const yesterday = new Date(Date.now() - DAY_MS).toISOString();
    this.db.run(
      `DELETE FROM jobs WHERE cleared = 1 AND status = 'skipped' AND finished_at < ? AND ${OF_A_VERSION}`,
      yesterday,
    );
    this.db.run("DELETE FROM probes WHERE job_id NOT IN (SELECT id FROM jobs)");
    this.db.run("DELETE FROM jobs WHERE finished_at < ?", new Date(Date.now() - keptDays * DAY_MS).toISOString());
    this.db.run(
      "DELETE FROM handled WHERE path NOT IN (SELECT path FROM files) AND path NOT IN (SELECT path FROM jobs)",
    );
  }
}
