import type { JSX } from "solid-js";
import { formatBytes, formatDuration } from "../../../shared/base/text/units.ts";
import { PLAN_ACTIONS } from "../../../shared/plan/planner/plan.ts";
import type { Charts, Totals } from "../../../shared/plan/survey/totals.ts";
import { counted, formatNumber } from "../../base/words.ts";
import { ChartCard, formatShare } from "../../kit/chart-card.tsx";
import { type Bar, Shares, Stats } from "../../kit/charts.tsx";
import { ACTIONS } from "../../plan/actions.tsx";
import { LossCounts } from "../../plan/losses.tsx";
import { isTrying } from "./surveyor.ts";
import type { Filter, Overview } from "./worker.ts";

const signed = (change: number, format: (size: number) => string): string =>
  `${change < 0 ? "−" : "+"}${format(Math.abs(change))}`;

/** The work and the space that fixing these files would take. */
export function costOf({ bytesBefore, bytesAfter, secondsToEncode, readingPictures }: Totals): string {
  if (bytesBefore === 0) return "There is nothing to fix.";
  const work = [
    `rewrites ${formatBytes(bytesBefore)}`,
    ...(secondsToEncode > 0 ? [`encodes ${formatDuration(secondsToEncode)} of picture`] : []),
    ...(readingPictures > 0 ? [`reads the subtitles of ${counted(readingPictures, "file")}`] : []),
  ];
  const space = `The results take about ${formatBytes(bytesAfter)} (${signed(bytesAfter - bytesBefore, formatBytes)})`;
  return `The work ${new Intl.ListFormat("en").format(work)}. ${space}, and the originals keep their space until the trash expires.`;
}

export function Summary(props: { overview: Overview }): JSX.Element {
  const totals = (): Totals => props.overview.totals;
  const change = (action: (typeof PLAN_ACTIONS)[number]): string | undefined => {
    const more = totals().actions[action] - props.overview.withoutWhatIf.actions[action];
    return more === 0 ? undefined : `${signed(more, formatNumber)} against now`;
  };
  return (
    <>
      <h2 aria-live="polite">
        {formatShare(totals().actions.none, totals().files)} {isTrying() ? "would need" : "need"} no change
      </h2>
      <LossCounts title="What fixing them all would lose" of={totals().losses} />
      <LossCounts
        title={`${counted(totals().awaitingConsent, "file")} left alone until you allow a loss`}
        of={totals().toAllow}
      />
      <Shares
        large
        parts={PLAN_ACTIONS.map((action) => ({
          share: totals().actions[action] / totals().files,
          tone: ACTIONS[action].tone,
        }))}
      />
      <Stats
        stats={PLAN_ACTIONS.map((action) => ({
          ...ACTIONS[action],
          figure: formatNumber(totals().actions[action]),
          remark: change(action),
        }))}
      />
      <p class="muted">{costOf(totals())}</p>
    </>
  );
}

export function LibraryCharts(props: {
  charts: Charts;
  files: number;
  onPick(filter: Partial<Filter>): void;
}): JSX.Element {
  const devices = (): Bar[] =>
    props.charts.devices
      .map(
        ({ id, name, plays, files }): Bar => ({
          label: name,
          share: plays / files,
          figure: formatShare(plays, files),
          tone: "good",
          onClick: () => props.onPick({ device: id }),
        }),
      )
      .sort((a, b) => a.share - b.share);
  const causes = (): Bar[] =>
    props.charts.causes.map(({ cause, files }) => ({
      label: cause,
      share: files / props.files,
      figure: formatNumber(files),
      tone: "warning",
      onClick: () => props.onPick({ cause }),
    }));
  return (
    <div class="halves">
      <ChartCard
        title="What plays where"
        about="The share of films that play as they are, or in one of their versions."
        empty="No device limits are set."
        bars={devices()}
      />
      <ChartCard
        title="Commonest reasons"
        about="How many files each stands in the way of."
        empty="Nothing stands in the way."
        bars={causes()}
      />
    </div>
  );
}
