import { containerName } from "../../shared/containers/containers.ts";
import { describeStream } from "../../shared/media/describe.ts";
import type { MuxPlan } from "../../shared/mux/plan.ts";
import { fileFacts, trackOutcome } from "../../shared/mux/words.ts";
import { warningLines } from "./plan-view.ts";
import { shortPath } from "./report.ts";
import { printable, styled, table } from "./terminal.ts";

export function muxView(plan: MuxPlan): string {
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
    `${styled("bold", shortPath(plan.recipe.output))}: ${containerName(plan.result.container)}; no picture or sound is encoded`,
    ...plan.recipe.inputs.map((path, at) => printable(`  Input ${at}: ${shortPath(path)}`)),
    ...[styled("dim", header), ...lines],
    ...fileFacts(plan).map((fact) => printable(`  ${fact}`)),
    ...warningLines(plan.warnings),
  ].join("\n");
}
