import { type JSX, Show } from "solid-js";
import { action } from "../base/action.ts";
import { Card } from "../kit/layout.tsx";
import { type AgentSettings, customDevicesIn } from "./agent-settings.ts";
import { checkDevices } from "./devices/check.ts";
import type { Editing } from "./form.tsx";
import { AgentDevicePicker } from "./players/picker.tsx";
import { TestButton, TestResult } from "./test-button.tsx";

export function DevicesCard(props: { of: AgentSettings; editing: Editing }): JSX.Element {
  const ids = (): string[] => (props.editing.values.device ?? []) as string[];
  const test = action(async () => checkDevices(ids(), customDevicesIn(props.of.view)));
  return (
    <Card
      title="Devices"
      about="Every file is made to play on all of these. The fewer there are, the less has to change: a weak or distant player can have a version of its own instead."
      actions={<TestButton of={test} />}
    >
      <AgentDevicePicker
        value={ids()}
        custom={customDevicesIn(props.of.view)}
        empty="None is chosen yet."
        disabled={props.editing.whyFixed("device") !== undefined}
        onChange={(chosen) => props.editing.onChange("device", chosen.length > 0 ? chosen : undefined)}
      />
      <Show when={props.editing.whyFixed("device")}>{(why) => <p class="muted small">{why()}</p>}</Show>
      <TestResult of={test} />
    </Card>
  );
}
