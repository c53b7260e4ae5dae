import type { Message, Part } from "./text/message.ts";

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
  | "being-written"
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
  | "database-damaged"
  | "unexpected";

export type ErrorData = {
  /** Finer than the code, where a caller must tell two failures of one code apart. */
  kind?: "wrong-sound" | "wrong-captions" | "unknown-format";
  /** For a result over its total cap: the share of its bitrate that the picture would have had to keep to. */
  pictureShare?: number;
  /** What was found, with no next step, for another message to quote. */
  evidence?: string;
};

/** A failure meant for the user: the message names the cause and the next step. Branch on `code`, never on the text. */
export class PlayfitError extends Error {
  override readonly name = "PlayfitError";
  readonly parts?: Part[];
  readonly data: ErrorData;

  constructor(
    readonly code: ErrorCode,
    said: string | Message,
    { data = {}, ...options }: ErrorOptions & { data?: ErrorData } = {},
  ) {
    super(typeof said === "string" ? said : said.message, options);
    this.parts = typeof said === "string" ? undefined : said.parts;
    this.data = data;
  }

  /** For JSON or another thread, where the class does not survive. `new PlayfitError(json.code, json)` gives it back. */
  toJSON(): ErrorJson {
    return { code: this.code, message: this.message, parts: this.parts };
  }
}

export type ErrorJson = Message & { code: ErrorCode };

/** How a record such as a job holds its failure. */
export const errorFields = ({ message, parts }: Message): { error: string; errorParts?: Part[] } => ({
  error: message,
  errorParts: parts,
});

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
