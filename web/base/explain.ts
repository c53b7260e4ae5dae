import { messageOf, PlayfitError } from "../../shared/base/errors.ts";
import { onPage } from "./wording.ts";

const OUT_OF_MEMORY =
  /allocation failed|out of memory|Cannot (enlarge|allocate) memory|\bOOM\b|Invalid (typed )?array (buffer )?length/i;

export function outOfMemory(cause?: unknown): PlayfitError {
  const advice = "close other tabs and try again, or leave this file to the agent or the command line";
  return new PlayfitError("out-of-memory", `The browser ran out of memory; ${advice}.`, { cause });
}

/** Gives any failure a cause and a next step. */
export function asPlayfitError(cause: unknown): PlayfitError {
  if (cause instanceof PlayfitError) return cause;
  const name = cause instanceof Error ? cause.name : "";
  const message = messageOf(cause);
  const as = (code: PlayfitError["code"], text: string): PlayfitError => new PlayfitError(code, text, { cause });
  if (OUT_OF_MEMORY.test(message)) return outOfMemory(cause);
  if (name === "QuotaExceededError") {
    return as("disk-full", "The browser's storage is full; free some disk space, or remove work that you have saved.");
  }
  if (name === "NotReadableError" || name === "NotFoundError") {
    return as("unreadable", "The file cannot be read. It may be a folder, or have moved or changed; choose it again.");
  }
  if (/dynamically imported module|module script failed|preload CSS/i.test(message)) {
    return as("service-unreachable", "Part of the page could not be loaded; check the connection, then reload.");
  }
  return as("unexpected", `Something unexpected went wrong (${message}); reload the page and try again.`);
}

export const explainOnPage = (error: unknown): string => onPage(asPlayfitError(error));
