import { Index, type JSX, Show } from "solid-js";
import { Button } from "./button.tsx";
import type { Tone } from "./tone.ts";

const percent = (share: number): string => `${share * 100}%`;

/** Without a fraction, it shows only that work goes on. */
export type TaskProgress = { label: string; detail?: string; fraction?: number };

export function Progress(props: TaskProgress): JSX.Element {
  return (
    <div class="stack tight">
      <div class="row spread small">
        <strong role="status">{props.label}</strong>
        <span class="muted">{props.detail}</span>
      </div>
      <div
        class="meter"
        role="progressbar"
        aria-label={props.label}
        aria-valuenow={props.fraction && Math.round(props.fraction * 100)}
        data-unknown={props.fraction === undefined || undefined}
      >
        <div data-tone="accent" style={{ width: props.fraction === undefined ? undefined : percent(props.fraction) }} />
      </div>
    </div>
  );
}

/** Parts of a whole, side by side. The same figures must stand near it in words. */
export function Shares(props: { parts: { share: number; tone: Tone }[]; large?: boolean }): JSX.Element {
  return (
    <div class="meter" data-large={props.large || undefined} aria-hidden="true">
      <Index each={props.parts.filter(({ share }) => share > 0)}>
        {(part) => <div data-tone={part().tone} style={{ width: percent(part().share) }} />}
      </Index>
    </div>
  );
}

export type Bar = { label: string; share: number; figure: string; tone: Tone; onClick?(): void };

export function BarChart(props: { label: string; bars: Bar[] }): JSX.Element {
  return (
    <ul class="stack tight small" aria-label={props.label}>
      <Index each={props.bars}>
        {(bar) => (
          <li class="bar">
            <Show when={bar().onClick} fallback={<span class="name">{bar().label}</span>}>
              <Button look="link" onClick={() => bar().onClick?.()}>
                <span class="name">{bar().label}</span>
              </Button>
            </Show>
            <Shares parts={[bar()]} />
            <span class="figures">{bar().figure}</span>
          </li>
        )}
      </Index>
    </ul>
  );
}

export type Stat = { label: string; figure: string; remark?: string; tone?: Tone };

export function Stats(props: { stats: Stat[] }): JSX.Element {
  return (
    <dl class="stats">
      <Index each={props.stats}>
        {(stat) => (
          <div>
            <dt data-tone={stat().tone}>{stat().label}</dt>
            <dd>{stat().figure}</dd>
            <Show when={stat().remark}>
              <dd class="muted small">{stat().remark}</dd>
            </Show>
          </div>
        )}
      </Index>
    </dl>
  );
}
