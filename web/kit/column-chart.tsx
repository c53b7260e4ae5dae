import { Index, type JSX } from "solid-js";
import type { Tone } from "./tone.ts";

/** `parts` stand on each other, the first at the foot. Their shares are of the chart's height. */
export type ChartColumn = { label: string; parts: { share: number; tone: Tone }[] };

/** Shares over time. `from` and `to` name its two ends. */
export function ColumnChart(props: { label: string; from: string; to: string; columns: ChartColumn[] }): JSX.Element {
  return (
    <div class="stack tight">
      <ol class="column-chart" aria-label={props.label}>
        <Index each={props.columns}>
          {(column) => (
            <li title={column().label}>
              <span class="unseen">{column().label}</span>
              <Index each={column().parts}>
                {(part) => <div data-tone={part().tone} style={{ height: `${part().share * 100}%` }} />}
              </Index>
            </li>
          )}
        </Index>
      </ol>
      <div class="row spread muted small" aria-hidden="true">
        <span>{props.from}</span>
        <span>{props.to}</span>
      </div>
    </div>
  );
}
