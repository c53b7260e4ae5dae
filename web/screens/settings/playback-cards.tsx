import { partition } from "es-toolkit";
import type { JSX } from "solid-js";
import { playbackShape } from "../../../shared/plan/settings/playback.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { Card } from "../../kit/layout.tsx";
import type { AgentSettings } from "../../settings/agent-settings.ts";
import { SettingFields } from "../../settings/fields.tsx";
import type { Editing } from "../../settings/form.tsx";
import { TestButton, TestResult } from "../../settings/test-button.tsx";

const [TAUTULLI_KEYS, RECORD_KEYS] = partition(Object.keys(playbackShape), (key) => key.startsWith("tautulli"));

export function PlaybackCards(props: { of: AgentSettings; editing: Editing }): JSX.Element {
  const test = action(async () =>
    props.of.view.values.tautulliUrl
      ? api.checkService({ params: { name: "tautulli" } })
      : { ok: false, message: "No Tautulli is saved; give its address and its key, and save them first." },
  );
  return (
    <>
      <Card title="The record of playback">
        <SettingFields {...props.editing} keys={RECORD_KEYS} />
      </Card>
      <Card
        title="Tautulli"
        about="It is optional, and only for Plex. The test uses what is saved."
        actions={<TestButton of={test} />}
      >
        <SettingFields {...props.editing} keys={TAUTULLI_KEYS} />
        <TestResult of={test} />
      </Card>
    </>
  );
}
