import { hasCode, messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { diskFaultError, diskFullError } from "../../../shared/convert/ffmpeg/failures.ts";

/** Turns whatever was thrown into one sentence with a cause and a next step. */
export function explain(cause: unknown): PlayfitError {
  if (cause instanceof PlayfitError) return cause;
  const { path = "", syscall = "" }: Partial<NodeJS.ErrnoException> = cause instanceof Error ? cause : {};
  // The hidden work folder means nothing to the user; the folder that holds it does.
  const [place = path, inside] = path.split(/[/\\]\.playfit(?=$|[/\\])/);
  const sentence = (code: PlayfitError["code"], text: string): PlayfitError => new PlayfitError(code, text, { cause });

  if (hasCode(cause, "ENOSPC", "EDQUOT")) return diskFullError(cause);
  if (hasCode(cause, "ENOENT", "ENOTDIR")) {
    return sentence("not-found", `"${place}" does not exist; check the path, and that its disk is mounted.`);
  }
  if (hasCode(cause, "EROFS")) {
    return sentence(
      "read-only",
      `"${place}" is on a read-only file system; mount it writable, or write somewhere else.`,
    );
  }
  if (hasCode(cause, "EACCES", "EPERM")) {
    return inside === undefined && /^(open|l?stat|scandir|realpath|access)$/.test(syscall)
      ? sentence(
          "unreadable",
          `There is no permission to read "${place}"; fix its permissions, or run playfit as its owner.`,
        )
      : sentence(
          "read-only",
          `"${place}" is read-only for this user; fix its permissions, or run playfit as its owner.`,
        );
  }
  if (hasCode(cause, "EBUSY")) {
    return sentence("locked", `Another program has "${place}" open; close it and try again.`);
  }
  if (hasCode(cause, "ENAMETOOLONG")) {
    return sentence("refused", "A file name would be too long for the disk; shorten the film's name.");
  }
  if (hasCode(cause, "EFBIG")) {
    return sentence("disk-full", "The result is larger than this disk allows for one file; write it somewhere else.");
  }
  if (hasCode(cause, "EIO")) return diskFaultError(cause);
  return sentence("unexpected", `Something unforeseen went wrong (${messageOf(cause)}); please report it.`);
}
