import { type ErrorCode, PlayfitError } from "../../../../shared/base/errors.ts";

export const EXIT = {
  noVideo: 1,
  audioCodes: 2,
  subtitleCodes: 3,
  programMissing: 4,
  notFound: 5,
  moveFailed: 6,
  noArr: 7,
  oldArr: 8,
  unsupported: 9,
  noOutput: 10,
  noAudio: 11,
  logNotWritable: 12,
  remuxFailed: 13,
  ownerNotSet: 15,
  api: 17,
  arrTimedOut: 18,
  other: 20,
} as const;

/** A failure for which striptracks has an exit code of its own. */
export class ExitError extends PlayfitError {
  constructor(
    readonly exitCode: number,
    message: string,
    options?: ErrorOptions,
  ) {
    super("refused", message, options);
  }
}

const BY_ERROR: Partial<Record<ErrorCode, number>> = {
  "ffmpeg-missing": EXIT.programMissing,
  "not-found": EXIT.notFound,
  exists: EXIT.moveFailed,
  "read-only": EXIT.moveFailed,
  "source-changed": EXIT.moveFailed,
  "not-video": EXIT.unsupported,
  truncated: EXIT.unsupported,
  unreadable: EXIT.unsupported,
  "disk-full": EXIT.noOutput,
  "verification-failed": EXIT.noOutput,
  "ffmpeg-failed": EXIT.remuxFailed,
};

export const exitCodeOf = (error: PlayfitError): number =>
  error instanceof ExitError ? error.exitCode : (BY_ERROR[error.code] ?? EXIT.other);
