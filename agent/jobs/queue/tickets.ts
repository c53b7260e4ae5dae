import type { Database } from "../../base/storage/database.ts";
import { isActive, type Job, type Lane } from "../job.ts";

/** The order of work. The jobs themselves are in the `JobStore`, from which it can always be filled again. */
export class Tickets {
  constructor(private readonly db: Database) {}

  /** Adds a job's ticket, or replaces it, taken or not. It is not taken before `dueAt`, in ms. */
  put({ id, lane, priority, queuedAt }: Job, dueAt = 0): void {
    this.db.run("INSERT OR REPLACE INTO tickets VALUES (?, ?, ?, ?, ?, 0)", id, lane, priority, queuedAt, dueAt);
  }

  /** The job of a lane's first due ticket: a higher priority goes first, and then a longer wait. */
  take(lane: Lane): string | undefined {
    // Without this, a long lane of waiting tickets would be read to its end each time.
    if (this.nextDue(lane) > Date.now()) return undefined;
    // A batch queues many jobs in one millisecond, and they keep its order.
    const sql = `SELECT id AS value FROM tickets INDEXED BY tickets_in_order WHERE lane = ? AND taken = 0 AND due_at <= ?
      ORDER BY priority DESC, position, (SELECT seq FROM jobs WHERE jobs.id = tickets.id) LIMIT 1`;
    const id = this.db.value<string>(sql, lane, Date.now());
    if (id) this.db.run("UPDATE tickets SET taken = 1 WHERE id = ?", id);
    return id;
  }

  remove(id: string): void {
    this.db.run("DELETE FROM tickets WHERE id = ?", id);
  }

  nextDue(lane: Lane): number {
    const sql = "SELECT min(due_at) AS value FROM tickets WHERE lane = ? AND taken = 0";
    return this.db.value<number>(sql, lane) ?? Infinity;
  }

  /** Makes every ticket due now. */
  hasten(): void {
    this.db.run("UPDATE tickets SET due_at = 0 WHERE due_at > 0");
  }

  reset(jobs: Iterable<Job>): void {
    this.db.transaction(() => {
      this.db.run("DELETE FROM tickets");
      for (const job of jobs) if (isActive(job)) this.put(job);
    });
  }
}
