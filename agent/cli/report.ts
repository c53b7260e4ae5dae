import { relative } from "node:path";
import { errorFields, type PlayfitError } from "../../shared/base/errors.ts";
import { formatCount } from "../../shared/base/text/units.ts";
import type { Target } from "../../shared/plan/devices/target.ts";
import { whyLeftAlone } from "../../shared/plan/planner/left-alone.ts";
import { type Loss, otherWarnings } from "../../shared/plan/planner/loss.ts";
import { kindsLost, kindsOf, lossesRefused } from "../../shared/plan/planner/loss-gist.ts";
import { countLosses, lossCountsText } from "../../shared/plan/planner/loss-words.ts";
import { newWarnings, type Plan, type PlanAction, type Warning } from "../../shared/plan/planner/plan.ts";
import { planJson } from "../../shared/plan/planner/plan-json.ts";
import type { LossKind } from "../../shared/plan/settings/loss-kinds.ts";
import { print, printError, printJson, styled } from "../base/log/terminal.ts";
import type { Converted } from "../jobs/run-now.ts";
import { lossLines, planView, warningLines } from "./plan-view.ts";

/** A file for which a line says all. `total` is what the totals count it as, and `fields` go into its JSON. */
export type Note = { total: string; text: string; plan?: Plan; warnings: Warning[]; fields: object };

/** Tells the user, or a script, about each file of a run. */
type BatchReporter = {
  planned(file: string, plan: Plan): void;
  /** Ends a file that was only planned. */
  previewed(file: string, plan: Plan): void;
  finished(file: string, outcome: Converted): void;
  noted(file: string, note: Note): void;
  failed(file: string, error: PlayfitError, plan?: Plan): void;
  /** Prints the totals of a batch, and gives the exit code. */
  close(): number;
};

const PREVIEW_TOTALS: Record<PlanAction, string> = {
  none: "playing already",
  remux: "to remux",
  audio: "with audio to convert",
  transcode: "to transcode",
  refuse: "refused",
};

const totalFor = (plan: Plan): string => (whyLeftAlone(plan) ? "left alone" : PREVIEW_TOTALS[plan.action]);

export function shortPath(path: string): string {
  const near = relative(".", path);
  return near.startsWith("..") ? path : near;
}

function tally(heading: string, files: readonly LossKind[][]): string[] {
  const counts = lossCountsText(countLosses(files));
  return counts ? [styled("yellow", `${heading}: ${counts}.`)] : [];
}

export function createReporter(json: boolean, target: Target, ifNone = "No video files were found."): BatchReporter {
  let shown: Pick<Plan, "losses" | "warnings"> = { losses: [], warnings: [] };
  const isNew = ({ kind, stream }: Loss): boolean =>
    !shown.losses.some((loss) => loss.kind === kind && loss.stream === stream);
  const lost: LossKind[][] = [];
  const refusedFor: LossKind[][] = [];
  const totals = new Map<string, number>();
  const count = (label: string): void => void totals.set(label, (totals.get(label) ?? 0) + 1);
  const files = (): number => [...totals.values()].reduce((sum, each) => sum + each, 0);
  return {
    planned(file, plan) {
      shown = plan;
      if (!json) print(`${files() > 0 ? "\n" : ""}${planView(file, plan, target)}`);
    },
    previewed(file, plan) {
      count(totalFor(plan));
      lost.push(kindsLost(plan));
      if (json) printJson(planJson(file, plan));
    },
    finished(file, { status, plan, output, sidecars, warnings, encoder, madeBy, fallback }) {
      count(status === "done" ? "converted" : totalFor(plan));
      lost.push(kindsLost(plan));
      const made = { output: whyLeftAlone(plan) ? null : output, sidecars, encoder, madeBy, fallback };
      const result = { warnings: [...plan.warnings, ...warnings], status, ...made, error: null };
      if (json) return printJson({ ...planJson(file, plan), ...result });
      // Reading pictures can change the plan after it was shown.
      const unseen = otherWarnings({ ...plan, warnings: newWarnings(plan.warnings, shown.warnings) });
      const lines = [...lossLines(plan.losses.filter(isNew), target), ...warningLines([...unseen, ...warnings])];
      const how = encoder && encoder !== "software" ? ` (${encoder})` : "";
      if (status === "done") {
        lines.push(styled("green", `  Done: ${[output, ...sidecars].map(shortPath).join(", ")}${how}`));
      } else if (lines.length > 0) lines.push("  Nothing was changed.");
      if (lines.length > 0) print(lines.join("\n"));
    },
    noted(file, { total, text, plan, warnings, fields }) {
      count(total);
      const planned = plan ? planJson(file, plan) : { file, action: "none", streams: [], reasons: [], losses: [] };
      if (json) printJson({ ...planned, warnings, ...fields });
      else print([`${styled("bold", file)}: ${text}`, ...warningLines(warnings)].join("\n"));
    },
    failed(file, error, plan) {
      count("failed");
      if (plan) refusedFor.push(kindsOf(lossesRefused(plan)));
      printError(error, file);
      const unplanned = { file, action: "refuse", streams: [], reasons: [error.toJSON()], losses: [], warnings: [] };
      const failure = { status: "failed", output: null, ...errorFields(error), errorCode: error.code };
      if (json) printJson({ ...(plan ? planJson(file, plan) : unplanned), ...failure });
    },
    close() {
      if (files() === 0) process.stderr.write(`${ifNone}\n`);
      const parts = [...totals].map(([label, total]) => `${total} ${label}`);
      const losses = [...tally("Losses", lost), ...tally("Refused, since they would lose", refusedFor)];
      if (!json && files() > 1)
        print(["", ...losses, `${formatCount(files(), "file")}: ${parts.join(", ")}.`].join("\n"));
      return totals.has("failed") ? 1 : 0;
    },
  };
}
