import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { Database } from "../../base/storage/database.ts";

/** `held` waits for a swap; `busy` is being sent; `done` and `failed` stay as the job's record. */
export type MessageState = "held" | "due" | "busy" | "done" | "failed";

/** Something that a service must be told, kept until it has been. */
export type OutboxMessage<Data = unknown> = {
  id: number;
  service: string;
  jobId: string | null;
  state: MessageState;
  failures: number;
  error: string | null;
  data: Data;
};

/** How long a held or busy message belongs to its process. After that, the process is taken for dead. */
export const CLAIM_MS = 30 * 60_000;

/** A script's run is no listed job, but an undo of it needs its messages. */
const UNLISTED_KEPT_MS = 90 * DAY_MS;

const COLUMNS = "id, service, job_id AS jobId, state, failures, error, data";
const OPEN = "state IN ('held', 'due', 'busy')";
type Row = Omit<OutboxMessage, "data"> & { data: string };

const fromRow = <Data>(row: Row): OutboxMessage<Data> => ({ ...row, data: JSON.parse(row.data) });

export class Outbox {
  /** Tells whoever sends the messages that one has fallen due. */
  onDue = (): void => {};

  constructor(private readonly db: Database) {}

  add(service: string, jobId: string | null, data: unknown, state: "held" | "due" = "due"): void {
    const dueAt = Date.now() + (state === "held" ? CLAIM_MS : 0);
    const sql = "INSERT INTO outbox (service, job_id, state, due_at, data) VALUES (?, ?, ?, ?, ?)";
    this.db.run(sql, service, jobId, state, dueAt, JSON.stringify(data));
    if (state === "due") this.onDue();
  }

  save({ id, state, failures, error, data }: OutboxMessage, dueInMs = 0): void {
    const sql = "UPDATE outbox SET state = ?, failures = ?, error = ?, data = ?, due_at = ? WHERE id = ?";
    this.db.run(sql, state, failures, error, JSON.stringify(data), Date.now() + dueInMs, id);
  }

  remove({ id }: OutboxMessage): void {
    this.db.run("DELETE FROM outbox WHERE id = ?", id);
  }

  flush(): Promise<void> {
    return this.db.flush();
  }

  /** Takes a service's oldest due message. Another process with the same database cannot take it too. */
  claim(service: string): OutboxMessage | undefined {
    const sql = `SELECT ${COLUMNS} FROM outbox WHERE ${OPEN} AND service = ? AND due_at <= ? ORDER BY id LIMIT 1`;
    return this.db.transaction(() => {
      const row = this.db.get<Row>(sql, service, Date.now());
      const message = row && { ...fromRow(row), state: "busy" as const };
      if (message) this.save(message, CLAIM_MS);
      return message;
    });
  }

  nextDue(service: string): number | undefined {
    return this.db.value<number>(`SELECT min(due_at) AS value FROM outbox WHERE ${OPEN} AND service = ?`, service);
  }

  /** Ends the waits of a service's messages, or with `interrupted` also the claims of a process that is gone. */
  hasten(service: string, interrupted = false): void {
    const states = interrupted ? "('due', 'busy')" : "('due') AND failures > 0";
    this.db.run(`UPDATE outbox SET state = 'due', due_at = 0 WHERE service = ? AND state IN ${states}`, service);
  }

  ofJob<Data>(jobId: string): OutboxMessage<Data>[] {
    return this.db.all<Row>(`SELECT ${COLUMNS} FROM outbox WHERE job_id = ? ORDER BY id`, jobId).map(fromRow<Data>);
  }

  /** A service's messages in whose data this text stands. Those that are over count only `withFinished`. */
  naming<Data>(service: string, text: string, { withFinished = false } = {}): OutboxMessage<Data>[] {
    const states = withFinished ? "TRUE" : OPEN;
    const sql = `SELECT ${COLUMNS} FROM outbox WHERE ${states} AND service = ? AND instr(data, ?) ORDER BY id`;
    return this.db.all<Row>(sql, service, JSON.stringify(text).slice(1, -1)).map(fromRow<Data>);
  }

  /** Leaves its state and its time as they are. */
  saveData({ id, data }: OutboxMessage): Promise<void> {
    this.db.run("UPDATE outbox SET data = ? WHERE id = ?", JSON.stringify(data), id);
    return this.flush();
  }

  /** The messages that told of the file with this fingerprint, the latest first. */
  about<Data>(fingerprint: string): OutboxMessage<Data>[] {
    const sql = `SELECT ${COLUMNS} FROM outbox WHERE data ->> 'fingerprint' = ? ORDER BY id DESC`;
    return this.db.all<Row>(sql, fingerprint).map(fromRow<Data>);
  }

  /** A service's latest message about the file that has this real path. */
  latestFor<Data>(service: string, realPath: string): OutboxMessage<Data> | undefined {
    const sql = `SELECT ${COLUMNS} FROM outbox WHERE service = ? AND data ->> 'realPath' = ? ORDER BY id DESC LIMIT 1`;
    const row = this.db.get<Row>(sql, service, realPath);
    return row && fromRow<Data>(row);
  }

  /** How many messages a service has yet to take, and the latest reason. */
  backlog(service: string): { waiting: number; error: string | null } {
    const where = `FROM outbox WHERE ${OPEN} AND service = ?`;
    return {
      waiting: this.db.value<number>(`SELECT count(*) AS value ${where}`, service) ?? 0,
      error:
        this.db.value<string>(`SELECT error AS value ${where} AND error IS NOT NULL ORDER BY due_at DESC`, service) ??
        null,
    };
  }

  /** Forgets finished messages that belong to no listed job. */
  prune(): void {
    const unlisted = "job_id IS NULL OR (due_at < ? AND job_id NOT IN (SELECT id FROM jobs))";
    this.db.run(`DELETE FROM outbox WHERE NOT ${OPEN} AND (${unlisted})`, Date.now() - UNLISTED_KEPT_MS);
  }
}
