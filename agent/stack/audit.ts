import { pageSize } from "../../shared/api/route.ts";
import type { AuditQuery, AuditRecord } from "../../shared/api/stack.ts";
import { DAY_MS } from "../../shared/base/text/units.ts";
import { explain } from "../base/files/explain.ts";
import type { Database } from "../base/storage/database.ts";
import { UnconfirmedError } from "../integrations/arr/confirm-delete.ts";
import type { StackContext } from "./context.ts";

/** `details` holds what it would take to redo or reverse the act by hand, and never a secret. */
export type AuditEntry = Pick<AuditRecord, "tool" | "instance" | "action" | "subject"> & { details?: object };

type Ending = AuditRecord["outcome"];

export function record({ db, actor }: StackContext, entry: AuditEntry, outcome: Ending, error?: string): number {
  const { tool, instance, action, subject, details = {} } = entry;
  const sql = `INSERT INTO audit (time, actor, tool, instance, action, subject, outcome, error, details)
    VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`;
  const values = [actor, tool, instance ?? null, action, subject, outcome, error ?? null, JSON.stringify(details)];
  db.run(sql, new Date().toISOString(), ...values);
  return db.value<number>("SELECT last_insert_rowid() AS value") ?? 0;
}

/** The record is on disk before the write is sent, so no crash leaves a change without one. */
export async function audited<Result>(
  stack: StackContext,
  entry: AuditEntry,
  write: () => Promise<Result>,
): Promise<Result> {
  const id = record(stack, entry, "started");
  await stack.db.flush();
  const end = (outcome: Ending, error: string | null): number =>
    stack.db.run("UPDATE audit SET outcome = ?, error = ? WHERE id = ?", outcome, error, id);
  try {
    const result = await write();
    end("done", null);
    return result;
  } catch (error) {
    end(error instanceof UnconfirmedError ? "started" : "failed", explain(error).message);
    throw error;
  }
}

type Row = Omit<AuditRecord, "details" | "instance" | "error"> & {
  instance: string | null;
  error: string | null;
  details: string;
};

/** The latest first. */
export function auditLog(db: Database, query: AuditQuery): { items: AuditRecord[]; total: number } {
  const [where, values] = query.tool ? ["WHERE tool = ?", [query.tool]] : ["", []];
  const sql = `SELECT * FROM audit ${where} ORDER BY id DESC LIMIT ? OFFSET ?`;
  const items = db.all<Row>(sql, ...values, pageSize(query), query.offset).map((row) => ({
    ...row,
    instance: row.instance ?? undefined,
    error: row.error ?? undefined,
    details: JSON.parse(row.details),
  }));
  return { items, total: db.value<number>(`SELECT count(*) AS value FROM audit ${where}`, ...values) ?? 0 };
}

/** Only the calls of MCP clients expire: they are many, and what one changed has a record of its own. */
export function pruneAudit(db: Database, days: number): void {
  const before = new Date(Date.now() - days * DAY_MS).toISOString();
  db.run("DELETE FROM audit WHERE tool = 'mcp' AND time < ?", before);
}
