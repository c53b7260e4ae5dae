import { messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";

/** SQLite does not look inside a value, so damage in the last page of a long one shows only in this way. */
export const IS_WHOLE: Partial<Record<string, string>> = {
  jobs: "json_valid(data)",
  outbox: "json_valid(data)",
  plays: "json_valid(data)",
  played_media: "json_valid(media)",
  tokens: "json_valid(data)",
  files: "json_valid(coalesce(plan, 'null')) AND json_valid(coalesce(media, 'null'))",
};

/** playfit stores only JSON that is whole, so any other is damage too. */
export function isDamage(error: unknown): boolean {
  const { code = "" }: { code?: string } = error instanceof Error ? (error as NodeJS.ErrnoException) : {};
  return /^SQLITE_(CORRUPT|NOTADB)/.test(code) || (code === "SQLITE_ERROR" && messageOf(error) === "malformed JSON");
}

export function damagedError(path: string, evidence: string, cause?: unknown): PlayfitError {
  const wayOut = msg`Stop the agent and ${step("repair-database")}, which keeps all that can still be read`;
  const last = 'or move it away, with any "-wal" file beside it, to start with no password, tokens, queue or history';
  return new PlayfitError(
    "database-damaged",
    msg`The database "${path}" is damaged (${evidence}). ${wayOut}; ${last}. No film, trash or setting is affected.`,
    { cause },
  );
}
