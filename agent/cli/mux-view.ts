import type { MuxPlan } from "../../shared/convert/mux/plan.ts";
import { resultFacts, trackOutcome } from "../../shared/convert/mux/words.ts";
import { containerName } from "../../shared/media/containers/containers.ts";
import { describeStream } from "../../shared/media/info/describe.ts";
import { printable, styled, table } from "../base/log/terminal.ts";
import { warningLines } from "./plan-view.ts";
import { shortPath } from "./report.ts";

export function muxPlanView(plan: MuxPlan): string {
  const rows = plan.tracks.map((track) => [
    track.id,
    track.source.type,
    describeStream(track.source),
    trackOutcome(track),
  ]);
  const [header = "", ...lines] = table(
    [["Track", "Type", "Now", "Plan"], ...rows.map((row) => row.map((cell) => cell.replaceAll("\n", " ")))],
    "  ",
  ).split("\n");
  return [
    `${styled("bold", shortPath(plan.settings.output))}: ${containerName(plan.result.container)}; no picture or sound is encoded`,
    ...plan.settings.inputs.map((path, at) => printable(`  Input ${at}: ${shortPath(path)}`)),
    styled("dim", header),
    ...lines,
    ...resultFacts(plan).map((fact) => printable(`  ${fact}`)),
    ...warningLines(plan.warnings),
  ].join("\n");
}
