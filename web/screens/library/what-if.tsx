import { createEffect, type JSX, Show } from "solid-js";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery } from "../../base/query.tsx";
import { labelOfSetting } from "../../base/setting-labels.ts";
import { Button } from "../../kit/button.tsx";
import { Disclosure } from "../../kit/layout.tsx";
import { Failure, Notice, toast } from "../../kit/notice.tsx";
import { customDevicesIn, whyFixed } from "../../settings/agent-settings.ts";
import { DevicePicker } from "../../settings/devices/picker.tsx";
import { nameOfDevice } from "../../settings/players/known.ts";
import { SeenPlayers } from "../../settings/players/picker.tsx";
import { PolicyFields } from "../../settings/policy-fields.tsx";
import {
  customDevices,
  isTrying,
  setCustomDevices,
  setTriedDevices,
  setTriedPolicy,
  sync,
  tried,
  triedDevices,
  triedPolicy,
} from "./surveyor.ts";

function reset(): void {
  setTriedDevices([]);
  setTriedPolicy({});
}

/** Other devices and another policy, tried on the whole library without touching the agent. */
export function WhatIfPanel(): JSX.Element {
  const settings = createQuery(() => api.settings());
  createEffect(() => setCustomDevices(customDevicesIn(settings.value())));
  const save = action(async () => {
    const view = await api.settings();
    const fixed = Object.keys(tried()).find((key) => whyFixed(view, key));
    if (fixed) return `“${labelOfSetting(fixed)}” cannot be saved here. ${whyFixed(view, fixed)}`;
    await api.saveSettings({ body: tried() });
    await sync();
    reset();
    toast("Saved. A library with settings of its own keeps those.");
    return undefined;
  });
  const actions = (
    <>
      <Button small look="primary" busy={save.isBusy()} onClick={save.run}>
        Save as the agent's settings
      </Button>
      <Button small onClick={reset}>
        Reset
      </Button>
    </>
  );
  return (
    <>
      <div class="row">
        <h3>What if it had to play on</h3>
        <DevicePicker
          value={triedDevices()}
          custom={customDevices()}
          nameOf={nameOfDevice}
          first={<SeenPlayers value={triedDevices()} onChange={setTriedDevices} />}
          onChange={setTriedDevices}
        />
      </div>
      <Disclosure title="What if the policy were different">
        <PolicyFields
          unset="As it is set"
          values={triedPolicy()}
          onChange={(key, value) => setTriedPolicy({ ...triedPolicy(), [key]: value })}
        />
      </Disclosure>
      <Show when={isTrying()}>
        <Notice tone="info" actions={actions}>
          This is only a what-if. Jobs go by the agent's settings, so save or reset it before you fix anything.
        </Notice>
        <Failure message={save.error() ?? save.result()} />
      </Show>
    </>
  );
}
