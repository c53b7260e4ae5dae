import { createSignal, type JSX, Show } from "solid-js";
import { Button } from "./button.tsx";
import { type Bar, BarChart } from "./charts.tsx";
import { Card } from "./layout.tsx";

const FIRST_BARS = 8;

/** Never 100% while one is left, and never 0% while there is one. */
export function formatShare(part: number, whole: number): string {
  if (part === 0 || part === whole) return part === 0 ? "0%" : "100%";
  return `${Math.min(Math.max(Math.round((part / whole) * 100), 1), 99)}%`;
}

export function ChartCard(props: { title: string; about: string; empty: string; bars: Bar[] }): JSX.Element {
  const [isWhole, setWhole] = createSignal(false);
  return (
    <Card title={props.title} about={props.about}>
      <Show when={props.bars.length > 0} fallback={<p class="muted">{props.empty}</p>}>
        <BarChart label={props.title} bars={isWhole() ? props.bars : props.bars.slice(0, FIRST_BARS)} />
      </Show>
      <Show when={props.bars.length > FIRST_BARS}>
        <div>
          <Button small onClick={() => setWhole(!isWhole())}>
            {isWhole() ? "Show fewer" : `Show all ${props.bars.length}`}
          </Button>
        </div>
      </Show>
    </Card>
  );
}
