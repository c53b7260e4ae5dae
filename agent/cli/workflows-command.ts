import * as z from "zod";
import { kebabCase } from "../../shared/base/text/case.ts";
import { numberFrom } from "../../shared/plan/settings/values.ts";
import { LONGEST_PAUSE, MOST_PER_RUN } from "../../shared/plan/settings/workflows.ts";
import {
  addRequestSchema,
  type BackfillReport,
  backfillRequestSchema,
  explainRequestSchema,
  healthRequestSchema,
  janitorRequestSchema,
} from "../../shared/stack/workflows/schemas.ts";
import { print, printable, printJson } from "../base/log/terminal.ts";
import { addTitle } from "../stack/workflows/add.ts";
import { backfill } from "../stack/workflows/backfill.ts";
import { explainRelease } from "../stack/workflows/explain.ts";
import { stackHealth } from "../stack/workflows/health.ts";
import { janitor } from "../stack/workflows/janitor.ts";
import { type CommonOptions, parsedAs } from "./options.ts";
import { withStack } from "./with-stack.ts";
import { addLines, backfillLines, explainLines, healthLines, janitorLines } from "./workflows-view.ts";

const numbersSchema = z
  .object({
    limit: numberFrom(1, MOST_PER_RUN),
    pause: numberFrom(0, LONGEST_PAUSE),
    movieId: numberFrom(1, 999_999_999),
    episodeId: numberFrom(1, 999_999_999),
  })
  .partial();

const flagOf = ([name = ""]: string[]): string =>
  name === "title" || name === "term" ? "The title" : `--${kebabCase(name)}`;

/** The flags are named as the request's fields are. */
function requestOf<Schema extends z.ZodObject>(schema: Schema, options: CommonOptions): z.output<Schema> {
  const values: CommonOptions = { ...options, ...parsedAs(numbersSchema, options, flagOf) };
  const fields = Object.fromEntries(Object.keys(schema.shape).map((key) => [key, values[key]]));
  return parsedAs(schema, fields, flagOf) as z.output<Schema>;
}

function show<Report extends object>(report: Report, lines: (report: Report) => string[], json?: boolean): void {
  if (json) printJson(report);
  else print(lines(report).join("\n"));
}

export async function janitorCommand(options: CommonOptions): Promise<number> {
  const request = requestOf(janitorRequestSchema, { ...options, protectedTrackers: options.protect });
  const report = await withStack({ ...options, janitorLimit: request.limit }, (stack) => janitor(stack, request));
  show(report, janitorLines, options.json);
  return report.ok ? 0 : 1;
}

export async function backfillCommand(options: CommonOptions): Promise<number> {
  const request = requestOf(backfillRequestSchema, options);
  const stopper = new AbortController();
  if (request.apply) for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stopper.abort());
  const watch = ({ state, summary }: BackfillReport): void => {
    if (state === "running" && !options.json) process.stderr.write(printable(`${summary}\n`));
  };
  const report = await withStack({ ...options, backfillLimit: request.limit, backfillPause: request.pause }, (stack) =>
    backfill({ ...stack, signal: stopper.signal }, request, watch),
  );
  show(report, backfillLines, options.json);
  return report.ok && report.state !== "stopped" ? 0 : 1;
}

export async function explainCommand(words: string[], options: CommonOptions): Promise<number> {
  const offline = options.offline || options.file !== undefined;
  const request = requestOf(explainRequestSchema, { ...options, offline, title: words.join(" ") || undefined });
  const report = await withStack({ ...options, syncFile: options.file }, (stack) => explainRelease(stack, request));
  show(report, explainLines, options.json);
  return report.ok ? 0 : 1;
}

export async function healthCommand(options: CommonOptions): Promise<number> {
  const report = await withStack(options, (stack) => stackHealth(stack, requestOf(healthRequestSchema, options)));
  show(report, healthLines, options.json);
  return report.status === "ok" || report.status === "warning" ? 0 : 1;
}

export async function addCommand(kind: string, words: string[], options: CommonOptions): Promise<number> {
  const term = words.join(" ");
  const request = requestOf(addRequestSchema, { ...options, kind: kind === "movie" ? "film" : kind, term });
  const report = await withStack(options, (stack) => addTitle(stack, request));
  show(report, addLines, options.json);
  return { planned: 0, added: 0, exists: 0, "not-found": 1, ambiguous: 2, "needs-choice": 2 }[report.status];
}
