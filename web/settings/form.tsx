import { createSignal, type JSX, Show } from "solid-js";
import { action } from "../base/action.ts";
import { Button } from "../kit/button.tsx";
import { ActionBar } from "../kit/layout.tsx";
import { toast } from "../kit/notice.tsx";
import { type AgentSettings, whyFixed } from "./agent-settings.ts";
import type { Values } from "./fields.tsx";

/** What the fields of a form are given. */
export type Editing = {
  values: Values;
  whyFixed(key: string): string | undefined;
  onChange(key: string, value: unknown): void;
};

/** Gathers changes until they are saved, all at once. */
export function SettingsForm(props: { of: AgentSettings; children(editing: Editing): JSX.Element }): JSX.Element {
  const [draft, setDraft] = createSignal<Values>({});
  const save = action(async () => {
    await props.of.save(draft());
    setDraft({});
    toast("Saved. It applies at once.");
  });
  return (
    <>
      {props.children({
        get values() {
          return { ...props.of.view.values, ...draft() };
        },
        whyFixed: (key) => whyFixed(props.of.view, key),
        onChange: (key, value) => setDraft({ ...draft(), [key]: value }),
      })}
      <Show when={Object.keys(draft()).length > 0}>
        <ActionBar status={<span class="muted small">Your changes are not saved yet.</span>} error={save.error()}>
          <Button onClick={() => setDraft({})}>Discard</Button>
          <Button look="primary" busy={save.isBusy()} onClick={save.run}>
            Save
          </Button>
        </ActionBar>
      </Show>
    </>
  );
}
