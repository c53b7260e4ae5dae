import type { Database } from "../../base/storage/database.ts";
import type { Lane, Queue, Ticket } from "./queue.ts";

export function sqliteQueue(db: Database): Queue {
  const put = ({ id, lane, priority, position, dueAt }: Ticket): void =>
    void db.run("INSERT OR REPLACE INTO tickets VALUES (?, ?, ?, ?, ?, 0)", id, lane, priority, position, dueAt);
  const nextDue = (lane: Lane): number | undefined =>
    db.value<number>("SELECT min(due_at) AS value FROM tickets WHERE lane = ? AND taken = 0", lane);
  return {
    put: async (ticket) => put(ticket),
    async take(lane) {
      // Without this, a long lane of waiting tickets would be read to its end each time.
      if ((nextDue(lane) ?? Infinity) > Date.now()) return undefined;
      const ticket = db.get<Ticket>(
        `SELECT id, lane, priority, position, due_at AS dueAt FROM tickets INDEXED BY tickets_in_order
         WHERE lane = ? AND taken = 0 AND due_at <= ? ORDER BY priority DESC, position LIMIT 1`,
        lane,
        Date.now(),
      );
      if (ticket) db.run("UPDATE tickets SET taken = 1 WHERE id = ?", ticket.id);
      return ticket;
    },
    remove: async (id) => void db.run("DELETE FROM tickets WHERE id = ?", id),
    nextDue: async (lane) => nextDue(lane),
    hasten: async () => void db.run("UPDATE tickets SET due_at = 0 WHERE due_at > 0"),
    async reset(tickets) {
      db.transaction(() => {
        db.run("DELETE FROM tickets");
        for (const ticket of tickets) put(ticket);
      });
    },
  };
}
