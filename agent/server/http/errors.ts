import type { ErrorCode } from "../../../shared/base/errors.ts";
import { explain } from "../../base/files/explain.ts";

/** Any other code means that the state of a file or a disk stands in the way. */
const STATUSES: Partial<Record<ErrorCode, number>> = {
  usage: 400,
  "bad-request": 400,
  "not-video": 400,
  unauthorized: 401,
  forbidden: 403,
  "outside-library": 403,
  unreadable: 403,
  "not-found": 404,
  "too-large": 413,
  "too-many-requests": 429,
  unexpected: 500,
};

export function errorReply(thrown: unknown): { status: number; body: { error: { code: string; message: string } } } {
  const { code, message } = explain(thrown);
  const said = code === "unexpected" ? "Something unforeseen went wrong; the agent's log has the details." : message;
  return { status: STATUSES[code] ?? 409, body: { error: { code, message: said } } };
}
