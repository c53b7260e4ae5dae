import { countBy } from "es-toolkit";
import * as z from "zod";
import { partsSchema } from "../../base/text/message-schema.ts";
import { countLosses, lossCountsText } from "../../plan/planner/loss-words.ts";
import { LOSS_KINDS } from "../../plan/settings/loss-kinds.ts";

export const CHORES = ["container", "subs", "parts"] as const;
export type Chore = (typeof CHORES)[number];

export const REPACK_CONTAINERS = ["mkv", "mp4"] as const;
export type RepackContainer = (typeof REPACK_CONTAINERS)[number];

export const STATUS_WORDS = {
  planned: "to do",
  done: "done",
  queued: "queued",
  skipped: "already there",
  unmatched: "left alone",
  found: "found",
  uncertain: "uncertain",
  failed: "not possible",
};
export type ChoreStatus = keyof typeof STATUS_WORDS;
const CHORE_STATUSES = Object.keys(STATUS_WORDS) as ChoreStatus[];

/** What a chore did, or would do, about one file. Paths are whole. */
export const choreLineSchema = z.object({
  file: z.string(),
  status: z.enum(CHORE_STATUSES),
  output: z.string().optional().describe("The file that is made of it, or the folder that it belongs to."),
  losses: z.array(z.enum(LOSS_KINDS)).optional().describe("The kinds of loss that a new container causes."),
  message: z.string().optional(),
  parts: partsSchema,
  candidates: z.array(z.string()).optional().describe("The videos or folders that it may belong to."),
  job: z.string().optional(),
});

export type ChoreLine = z.output<typeof choreLineSchema>;

export type ChoreReport = { chore: Chore; path: string; dryRun: boolean; items: ChoreLine[] };

/** How every report starts, which tells one from a file that must not be overwritten. */
export const REPORT_MARK = "playfit report: ";

export const NOTHING_FOUND: Record<Chore, string> = {
  container: "No video needs another container.",
  subs: "No Subs folder has text subtitles in a wanted language.",
  parts: "There is no .parts file.",
};

export function pathFrom(folder: string, path: string): string {
  const isInside = path.startsWith(folder) && (path[folder.length] === "/" || path[folder.length] === "\\");
  return isInside ? path.slice(folder.length + 1) : path;
}

export function lineText(folder: string, { file, status, output, message }: ChoreLine): string {
  const subject = `${STATUS_WORDS[status]}: ${pathFrom(folder, file)}${output ? ` -> ${pathFrom(folder, output)}` : ""}`;
  return message ? `${subject}\n    ${message}` : subject;
}

export function totalsText({ chore, items }: ChoreReport): string {
  const lines = countBy(items, ({ status }) => status);
  const counts = CHORE_STATUSES.flatMap((status) => (lines[status] ? `${lines[status]} ${STATUS_WORDS[status]}` : []));
  const lost = lossCountsText(countLosses(items.map(({ losses = [] }) => losses)));
  return counts.length > 0 ? `${lost && `Losses: ${lost}. `}${counts.join(", ")}.` : NOTHING_FOUND[chore];
}

export function reportText(report: ChoreReport): string {
  const { chore, path, dryRun, items } = report;
  const heading = `${REPORT_MARK}tidy ${chore} in ${path}${dryRun ? " (dry run)" : ""}`;
  return [heading, "", ...items.map((line) => lineText(path, line)), totalsText(report), ""].join("\n");
}
