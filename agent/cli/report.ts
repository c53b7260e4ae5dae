import { relative } from "node:path";
import { errorFields, type PlayfitError } from "../../shared/base/errors.ts";
import { formatCount } from "../../shared/base/text/units.ts";
import { whyLeftAlone } from "../../shared/plan/planner/left-alone.ts";
import { newWarnings, type Plan, type PlanAction, type Warning } from "../../shared/plan/planner/plan.ts";
import { planJson } from "../../shared/plan/planner/plan-json.ts";
import { print, printError, printJson, styled } from "../base/log/terminal.ts";
import type { Converted } from "../jobs/run-now.ts";
import { planView, warningLines } from "./plan-view.ts";

/** Tells the user, or a script, about each file of a run. */
type BatchReporter = {
  planned(file: string, plan: Plan): void;
  /** Ends a file that was only planned. */
  previewed(file: string, plan: Plan): void;
  finished(file: string, outcome: Converted): void;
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

export function createReporter(json: boolean, ifNone = "No video files were found."): BatchReporter {
  let shown: Warning[] = [];
  const totals = new Map<string, number>();
  const count = (label: string): void => void totals.set(label, (totals.get(label) ?? 0) + 1);
  const files = (): number => [...totals.values()].reduce((sum, each) => sum + each, 0);
  return {
    planned(file, plan) {
      shown = plan.warnings;
      if (!json) print(`${files() > 0 ? "\n" : ""}${planView(file, plan)}`);
    },
    previewed(file, plan) {
      count(totalFor(plan));
      if (json) printJson(planJson(file, plan));
    },
    finished(file, { status, plan, output, sidecars, warnings, encoder }) {
      count(status === "done" ? "converted" : totalFor(plan));
      const made = { output: whyLeftAlone(plan) ? null : output, sidecars, encoder };
      const result = { warnings: [...plan.warnings, ...warnings], status, ...made, error: null };
      if (json) return printJson({ ...planJson(file, plan), ...result });
      // Reading pictures can change the plan after it was shown.
      const lines = warningLines([...newWarnings(plan.warnings, shown), ...warnings]);
      const how = encoder && encoder !== "software" ? ` (${encoder})` : "";
      if (status === "done") {
        lines.push(styled("green", `  Done: ${[output, ...sidecars].map(shortPath).join(", ")}${how}`));
      } else if (lines.length > 0) lines.push("  Nothing was changed.");
      if (lines.length > 0) print(lines.join("\n"));
    },
    failed(file, error, plan) {
      count("failed");
      printError(error, file);
      const unplanned = { file, action: "refuse", streams: [], reasons: [error.toJSON()], warnings: [] };
      const failure = { status: "failed", output: null, ...errorFields(error), errorCode: error.code };
      if (json) printJson({ ...(plan ? planJson(file, plan) : unplanned), ...failure });
    },
    close() {
      if (files() === 0) process.stderr.write(`${ifNone}\n`);
      const parts = [...totals].map(([label, total]) => `${total} ${label}`);
      if (!json && files() > 1) print(`\n${formatCount(files(), "file")}: ${parts.join(", ")}.`);
      return totals.has("failed") ? 1 : 0;
    },
  };
}
