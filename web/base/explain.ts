import { AgentError } from "../../shared/api/client.ts";
import { messageOf, PlayfitError } from "../../shared/base/errors.ts";
import { labelOfFlag } from "./setting-labels.ts";
import { onPage } from "./wording.ts";

const OUT_OF_MEMORY =
  /allocation failed|out of memory|Cannot (enlarge|allocate) memory|\bOOM\b|Invalid (typed )?array (buffer )?length/i;

/** The core's advice names commands and flags, and a page has controls instead. */
const ON_A_PAGE: [RegExp, string][] = [
  [/run the command again/g, "try again"],
  [/"playfit ocr" lists them/g, "a review shows them"],
  [/install a full native build|try a newer ffmpeg/g, "use a newer, native ffmpeg"],
  [/give --overwrite to replace it/g, "tick “Replace a file of that name”"],
  [/, such as --frame-rate/g, ", such as"],
  [/add (its|the) folder with --library/g, "add $1 folder under Settings"],
];

export function reworded(message: string): string {
  const plain = ON_A_PAGE.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
  return plain.replace(
    /(give )?(?<!\S)--([a-z-]+)( (?!(?:to|if|with|keeps)\b)\w[\w-]*)?/g,
    (whole, give: string | undefined, flag: string, value = "") => {
      const label = labelOfFlag(flag);
      if (!label) return whole;
      const verb = give && (flag.startsWith("allow") ? "turn on " : "set ");
      return `${verb ?? ""}“${label}”${value && ` ${verb ? "to" : "set to"}${value}`}`;
    },
  );
}

/** Gives any failure a cause and a next step. */
export function asPlayfitError(cause: unknown): PlayfitError {
  if (cause instanceof PlayfitError) return cause;
  const name = cause instanceof Error ? cause.name : "";
  const message = messageOf(cause);
  const as = (code: PlayfitError["code"], text: string): PlayfitError => new PlayfitError(code, text, { cause });
  if (cause instanceof AgentError) return new PlayfitError("service-refused", cause, { cause });
  if (OUT_OF_MEMORY.test(message)) {
    const advice = "close other tabs and try again, or leave this file to the agent or the command line";
    return as("out-of-memory", `The browser ran out of memory; ${advice}.`);
  }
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

export const explain = (error: unknown): string => reworded(onPage(asPlayfitError(error)));
