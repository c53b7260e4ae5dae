export type ErrorCode =
  | "usage"
  | "not-found"
  | "unreadable"
  | "not-video"
  | "truncated"
  | "refused"
  | "exists"
  | "read-only"
  | "disk-full"
  | "out-of-memory"
  | "locked"
  | "source-changed"
  | "ffmpeg-missing"
  | "ffmpeg-failed"
  | "verification-failed"
  | "ocr-failed"
  | "ocr-blank"
  | "nothing-to-undo"
  | "cancelled"
  | "outside-library"
  | "path-not-found"
  | "bad-request"
  | "unauthorized"
  | "forbidden"
  | "conflict"
  | "too-large"
  | "too-many-requests"
  | "service-unreachable"
  | "service-refused"
  | "worker-lost"
  | "unexpected";

/** A failure meant for the user: the message names the cause and the next step. Branch on `code`, never on the text. */
export class PlayfitError extends Error {
  override readonly name = "PlayfitError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
