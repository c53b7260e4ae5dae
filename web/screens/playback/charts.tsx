import { For, type JSX, Show } from "solid-js";
import type { PlaybackReport } from "../../../shared/api/playback.ts";
import { PLAY_METHODS } from "../../../shared/plan/playback/play.ts";
import { inSpans } from "../../../shared/plan/playback/report/tally.ts";
import { linkTo } from "../../base/router.ts";
import { capitalised, counted, formatNumber } from "../../base/words.ts";
import { ChartCard, formatShare } from "../../kit/chart-card.tsx";
import { type Bar, Stats } from "../../kit/charts.tsx";
import { type ChartColumn, ColumnChart } from "../../kit/column-chart.tsx";
import { Card } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import { METHODS } from "./methods.ts";

/** More would be too thin on a phone. */
const MOST_COLUMNS = 31;

const formatDay = (day = ""): string =>
  new Date(day).toLocaleDateString(undefined, { dateStyle: "medium", timeZone: "UTC" });

function columnsOf({ days }: PlaybackReport): ChartColumn[] {
  return inSpans(days, MOST_COLUMNS).map((span) => {
    const { day, plays, direct } = span;
    const figure = plays > 0 ? `${formatShare(direct, plays)} of ${counted(plays, "play")} direct` : "no plays";
    return {
      label: `${days.length > MOST_COLUMNS ? "From " : ""}${formatDay(day)}: ${figure}`,
      parts: PLAY_METHODS.map((method) => ({ share: span[method] / Math.max(plays, 1), tone: METHODS[method].tone })),
    };
  });
}

export function PlaybackSummary(props: { report: PlaybackReport }): JSX.Element {
  return (
    <>
      <For each={props.report.sources.filter(({ error }) => error)}>
        {(source) => (
          <Notice tone="warning" button={{ text: "See the sources", href: linkTo("playback", "record") }}>
            <span class="name">{capitalised(source.name)}</span> could not be read, so plays may be missing.
          </Notice>
        )}
      </For>
      <Card>
        <Show when={props.report.plays > 0} fallback={<h2>No play has been seen yet</h2>}>
          <h2>
            {formatShare(props.report.direct, props.report.plays)} of {counted(props.report.plays, "play")} direct
          </h2>
          <Stats stats={PLAY_METHODS.map((each) => ({ ...METHODS[each], figure: formatNumber(props.report[each]) }))} />
          <ColumnChart
            label="The share of direct plays over time"
            from={formatDay(props.report.days[0]?.day)}
            to="Today"
            columns={columnsOf(props.report)}
          />
        </Show>
        <Show when={props.report.logged > 0}>
          <p class="muted small">
            The server's logs tell of {counted(props.report.logged, "earlier conversion")}. The causes and the fixes
            count those. The share does not, since the direct plays of that time left no trace.
          </p>
        </Show>
      </Card>
    </>
  );
}

export function PlaybackCharts(props: { report: PlaybackReport; onPlayer(id: string): void }): JSX.Element {
  const players = (): Bar[] =>
    props.report.players
      .filter(({ plays }) => plays > 0)
      .map(({ player, name, plays, direct }) => ({
        label: `${name} (${formatNumber(plays)})`,
        share: direct / plays,
        figure: formatShare(direct, plays),
        tone: "good",
        onClick: () => props.onPlayer(player),
      }));
  const causes = (): Bar[] =>
    props.report.causes.map(({ cause, plays }) => ({
      label: capitalised(cause),
      share: plays / (props.report.remux + props.report.transcode + props.report.logged),
      figure: formatNumber(plays),
      tone: "warning",
    }));
  return (
    <div class="halves">
      <ChartCard
        title="By player"
        about="The share of its plays that were direct. Pick one to list them."
        empty="No play has been seen yet."
        bars={players()}
      />
      <ChartCard
        title="By cause"
        about="How many plays each kept from being direct."
        empty="Every play was direct."
        bars={causes()}
      />
    </div>
  );
}
