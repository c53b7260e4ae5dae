import { isAbsolute } from "../../base/paths/path-map.ts";
import type { Cause } from "./schemas.ts";

/** What one message of an Arr says. */
export type Complaint = {
  cause: Cause;
  path?: string;
  /** What `path` is: one download, or the folder in which a client puts them all. Otherwise it is not known. */
  subject?: "download" | "folder";
  app?: string;
  client?: string;
  user?: string;
};

const APP = "(?<app>Sonarr|Radarr|Lidarr|Readarr|Whisparr)";
const INACCESSIBLE = `path does not exist or is not accessible by ${APP}: (?<path>.+?)`;
const CLIENT = "download client (?<client>.{1,100}?)";
const UNSEEN = `(?:this directory does not appear to exist|${APP} cannot see this directory)`;
const MEDIA = "(?:episode|movie)";

// The wordings of Downloaded…ImportService, CompletedDownloadService, ImportApproved… and HealthCheck/Checks in
// Sonarr and Radarr, and of .NET's own exceptions. The first that fits a line wins.
const WORDINGS: [Cause, string, Complaint["subject"]?][] = [
  ["network-drive", `${INACCESSIBLE}\\. (?:Unable to find a volume mounted|It.s recommended to avoid mapped)`],
  ["path-missing", `${INACCESSIBLE}(?:\\. Ensure the .*|\\.?$)`, "download"],
  ["path-missing", `${CLIENT} places downloads in (?<path>.+?) but ${UNSEEN}`, "folder"],
  ["path-missing", `${CLIENT} reported files in (?<path>.+?) but ${UNSEEN}`, "download"],
  ["path-foreign", `${CLIENT} places downloads in (?<path>.+?) but this is not a valid .{1,40} path`, "folder"],
  ["path-foreign", `${CLIENT} reported files in (?<path>.+?) but this is not a valid .{1,40} path`, "download"],
  ["path-foreign", "\\[(?<path>(?:/|\\\\\\\\|[a-z]:).*?)\\] is not a valid local path", "download"],
  ["nothing-to-import", "No files found are eligible for import in (?<path>.+)", "download"],
  ["downloads-in-root", `${CLIENT} places downloads in the root folder (?<path>.+?)(?:\\. You should not|\\.?$)`],
  ["no-job-folder", "Path matches client base download directory"],
  [
    "denied",
    `${APP} can see but not access download(?:ed ${MEDIA}| directory) (?<path>.+?)\\. +Likely permissions`,
    "download",
  ],
  ["denied", `Access to the path ['"](?<path>.+?)['"] is denied`],
  ["denied", `Folder (?:'(?<path>.+?)' )?is not writable by user '?(?<user>[\\w.$-]*\\w)`],
  ["denied", "Unable to write to configured recycling bin folder: (?<path>.+?)\\. Ensure"],
  ["denied", `Failed to import ${MEDIA} due to permission issues`],
  [
    "read-only",
    "Mount containing a (?:series|movie) path is mounted read-only: (?:.*?\\((?=/|[a-z]:))?(?<path>.+?)\\)?$",
  ],
  ["read-only", "IOException.{0,20}: Read-only file system(?: ?: '(?<path>.+)')?"],
  ["root-missing", "(?:Missing root folder|Multiple root folders are missing): (?<paths>.+)"],
  ["root-missing", "Root folder '(?<path>.+?)' was not found"],
  ["root-missing", `Failed to import ${MEDIA}, Root folder missing`],
  ["root-empty", "(?:Empty root folder|Multiple root folders are empty): (?<paths>.+)"],
  ["removed-early", "File (?<path>.+?) was removed part way through processing"],
  ["removed-early", `${CLIENT} is set to remove completed downloads`],
  ["cross-device", "Invalid cross-device link"],
  ["disk-full", "Not enough free space|IOException.{0,20}: No space left on device(?: ?: '(?<path>.+)')?"],
];

const PATTERNS = WORDINGS.map(([cause, source, subject]) => ({ cause, subject, pattern: new RegExp(source, "i") }));

/** Longer lines are cut, which bounds the work of the patterns. */
const LONGEST_LINE = 2000;

/** Nothing is guessed: text in no known wording gives an empty list. */
export function complaintsIn(text: string): Complaint[] {
  const lines = text.split(/[\r\n]+/).map(plain);
  const found = lines.flatMap(complaintsInLine);
  // A message that was copied from a narrow window comes in pieces.
  const all = found.length > 0 ? found : complaintsInLine(lines.join(" "));
  return [...new Map(all.map((each) => [JSON.stringify(each), each])).values()];
}

/** Without what a terminal, a web page, a forum or a JSON reply puts in. */
function plain(line: string): string {
  const tidy = line
    .replace(/\p{Cc}\[[\d;]*m|(?!\t)\p{Cc}/gu, "")
    .replaceAll("\u00a0", " ")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .trim();
  const quoted = /"(?:message|errorMessage)": ?("(?:[^"\\]|\\.)*")/.exec(tidy.slice(0, LONGEST_LINE))?.[1];
  try {
    if (quoted) return JSON.parse(quoted);
  } catch {
    // Then it is read as it stands.
  }
  return tidy.replace(/^> ?/, "").replace(/^(["`])(.*)\1,?$/, "$2");
}

function complaintsInLine(whole: string): Complaint[] {
  const line = whole.slice(0, LONGEST_LINE);
  for (const { cause, subject, pattern } of PATTERNS) {
    const match = pattern.exec(line);
    if (!match) continue;
    const { path, paths, app, client, user } = match.groups ?? {};
    const name = app && app.charAt(0).toUpperCase() + app.slice(1).toLowerCase();
    return (paths?.split(" | ") ?? [path]).map((each) => {
      // In Docker, one health check puts the client's name where it means a path that it cannot see.
      if (cause === "denied" && subject && each && !isAbsolute(each))
        return { cause: "path-missing", app: name, client: each };
      return { cause, path: each && isAbsolute(each) ? each.trim() : undefined, subject, app: name, client, user };
    });
  }
  return [];
}
