import { createSignal, type JSX, Show } from "solid-js";
import { action } from "../base/action.ts";
import { Button } from "../kit/button.tsx";
import { Dialog } from "../kit/dialog.tsx";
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

type FormProps = {
  of: AgentSettings;
  /** Changes that would set work going are saved only after this is shown. */
  preview: { isNeeded(changes: Values): boolean; of(values: Values): JSX.Element };
  children(editing: Editing): JSX.Element;
};

/** Gathers changes until they are saved, all at once. */
export function SettingsForm(props: FormProps): JSX.Element {
  const [draft, setDraft] = createSignal<Values>({});
  const [isAsking, setAsking] = createSignal(false);
  const values = (): Values => ({ ...props.of.view.values, ...draft() });
  const save = action(async () => {
    setAsking(false);
    await props.of.save(draft());
    setDraft({});
    toast("Saved. It applies at once.");
  });
  return (
    <>
      {props.children({
        get values() {
          return values();
        },
        whyFixed: (key) => whyFixed(props.of.view, key),
        onChange: (key, value) => setDraft({ ...draft(), [key]: value }),
      })}
      <Show when={Object.keys(draft()).length > 0}>
        <ActionBar status={<span class="muted small">Your changes are not saved yet.</span>} error={save.error()}>
          <Button onClick={() => setDraft({})}>Discard</Button>
          <Button
            look="primary"
            busy={save.isBusy()}
            onClick={() => (props.preview.isNeeded(draft()) ? setAsking(true) : save.run())}
          >
            Save
          </Button>
        </ActionBar>
      </Show>
      <Show when={isAsking()}>
        <Dialog
          title="Before anything changes"
          actions={
            <Button look="primary" onClick={save.run}>
              Save and convert
            </Button>
          }
          onClose={() => setAsking(false)}
        >
          {props.preview.of(values())}
        </Dialog>
      </Show>
    </>
  );
}
