import { chunk, range, sumBy } from "es-toolkit";
import { createMemo, For, type JSX, Show } from "solid-js";
import type { PlaybackReport } from "../../../shared/api/playback.ts";
import { PLAY_METHODS } from "../../../shared/plan/playback/play.ts";
import { linkTo } from "../../base/router.ts";
import { capitalised, counted, formatNumber } from "../../base/words.ts";
import { ChartCard, formatShare } from "../../kit/chart-card.tsx";
import { type Bar, Stats } from "../../kit/charts.tsx";
import { type ChartColumn, ColumnChart } from "../../kit/column-chart.tsx";
import { Card } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import { METHODS } from "./methods.ts";

const DAY_MS = 86_400_000;
/** More columns than this are too thin on a phone, so a longer period goes by weeks. */
const MOST_DAYS = 45;

const formatDay = (day = ""): string =>
  new Date(day).toLocaleDateString(undefined, { dateStyle: "medium", timeZone: "UTC" });

/** The period's dates, oldest first. The agent's today may be ahead of the browser's. */
function datesOf({ days }: PlaybackReport, count: number): string[] {
  const today = Date.now() - new Date().getTimezoneOffset() * 60_000;
  const last = Math.max(today, ...days.map(({ day }) => Date.parse(day)));
  return range(count).map((at) => new Date(last - (count - 1 - at) * DAY_MS).toISOString().slice(0, 10));
}

function columnOf(report: PlaybackReport, dates: string[]): ChartColumn {
  const tallies = report.days.filter(({ day }) => dates.includes(day));
  const [plays, direct] = [sumBy(tallies, (day) => day.plays), sumBy(tallies, (day) => day.direct)];
  const when = `${dates.length > 1 ? "From " : ""}${formatDay(dates[0])}`;
  if (plays === 0) return { label: `${when}: no plays`, parts: [] };
  return {
    label: `${when}: ${formatShare(direct, plays)} of ${counted(plays, "play")} direct`,
    parts: PLAY_METHODS.map((method) => ({
      share: sumBy(tallies, (day) => day[method]) / plays,
      tone: METHODS[method].tone,
    })),
  };
}

export function PlaybackSummary(props: { report: PlaybackReport; days: number }): JSX.Element {
  const dates = createMemo(() => datesOf(props.report, props.days));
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
            from={formatDay(dates()[0])}
            to="Today"
            columns={chunk(dates(), props.days > MOST_DAYS ? 7 : 1).map((each) => columnOf(props.report, each))}
          />
        </Show>
        <Show when={props.report.logged > 0}>
          <p class="muted small">
            The server's logs tell of {counted(props.report.logged, "earlier conversion")}. The causes and the fixes
            count those. The share does not, since a log keeps no direct plays.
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
