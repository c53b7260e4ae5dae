import { containerName } from "../../shared/media/containers/containers.ts";
import { codecName } from "../../shared/media/info/codecs.ts";
import { describeStream } from "../../shared/media/info/describe.ts";
import { summarizeReasons } from "../../shared/plan/devices/reason.ts";
import type { Target } from "../../shared/plan/devices/target.ts";
import { isHeaderOnly, leavesFilmAlone } from "../../shared/plan/planner/header-only.ts";
import { whyLeftAlone } from "../../shared/plan/planner/left-alone.ts";
import { type Loss, otherWarnings } from "../../shared/plan/planner/loss.ts";
import { lossSentences } from "../../shared/plan/planner/loss-words.ts";
import type { Plan, PlanAction, StreamPlan, Warning } from "../../shared/plan/planner/plan.ts";
import { styled, table } from "../base/log/terminal.ts";

const HEADLINES: Record<PlanAction, string> = {
  none: "plays as it is",
  remux: "remux: no picture or sound is encoded",
  audio: "audio: the picture is copied",
  transcode: "transcode: the picture is encoded",
  refuse: "refused",
};

function headlineOf(plan: Plan): string {
  if (leavesFilmAlone(plan)) return "remux: text is saved beside the film, which stays as it is";
  if (isHeaderOnly(plan)) return "remux: only the header changes";
  const isUnsure = plan.action === "none" && plan.warnings.some(({ code }) => code === "may-not-play");
  return isUnsure ? "breaks no known limit" : HEADLINES[plan.action];
}

function outcomeOf({ action, source, output, sidecar }: StreamPlan): string {
  if (action === "ocr") return `read into ${sidecar ? `*${sidecar}` : codecName(output?.codec ?? "subrip")}`;
  if (action === "extract") return `save as *${sidecar}`;
  if (action !== "convert" || !output || output === source) return action;
  return `convert to ${describeStream({ ...output, title: undefined, language: undefined })}`;
}

export function warningLines(warnings: readonly Warning[]): string[] {
  return warnings.map(({ message }) => styled("yellow", `  Warning: ${message}.`));
}

/** Each names its kind as `--allow-loss` takes it. */
export function lossLines(losses: readonly Loss[], target?: Target): string[] {
  return losses.map((loss) =>
    styled(loss.needsConsent ? "red" : "yellow", `  Loss (${loss.kind}): ${lossSentences(loss, target).message}`),
  );
}

/** The losses, then a row for each stream, with its reasons underneath so that the table fits a narrow terminal. */
export function planView(file: string, plan: Plan, target?: Target): string {
  const [from, to] = [plan.source.container, plan.result.container].map(containerName);
  const entries = [
    { cells: ["", "file", from ?? "", from === to ? "keep" : `change to ${to}`], reasons: plan.reasons },
    ...plan.streams.map((stream) => ({
      cells: [
        `${stream.source.index}`,
        stream.source.type,
        describeStream(stream.source).replaceAll("\n", " "),
        outcomeOf(stream),
      ],
      reasons: stream.reasons,
    })),
  ];
  const [header = "", ...rows] = table(
    [["#", "Type", "Now", "Plan"], ...entries.map(({ cells }) => cells)],
    "  ",
  ).split("\n");
  const body = rows.flatMap((row, at) => [
    row,
    ...summarizeReasons(entries[at]?.reasons ?? []).map(({ message }) => styled("cyan", `       - ${message}`)),
  ]);
  const why = whyLeftAlone(plan);
  return [
    `${styled("bold", file)}: ${why ? `left alone. ${why.message}.` : headlineOf(plan)}`,
    ...lossLines(plan.losses, target),
    ...(plan.streams.length > 0 ? [styled("dim", header), ...body] : []),
    ...warningLines(otherWarnings(plan)),
  ].join("\n");
}
