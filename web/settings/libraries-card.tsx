import Plus from "lucide-solid/icons/plus";
import { createSignal, For, type JSX, Show } from "solid-js";
import { nameOf } from "../../shared/base/paths/names.ts";
import { handlingShape } from "../../shared/plan/settings/agent.ts";
import { exclusionShape } from "../../shared/plan/settings/exclusions.ts";
import { api } from "../base/connection/session.ts";
import { createQuery, Loaded } from "../base/query.tsx";
import { Button } from "../kit/button.tsx";
import { Group, TextField } from "../kit/fields.tsx";
import { Card, Disclosure } from "../kit/layout.tsx";
import { type AgentSettings, customDevicesIn, tableIn, wholePath, withEntry } from "./agent-settings.ts";
import { EntryDialog, EntryRow, freeName } from "./entry.tsx";
import { SettingFields, type Values } from "./fields.tsx";
import { AgentDevicePicker } from "./players/picker.tsx";
import { PolicyFields } from "./policy-fields.tsx";

const UNSET = "As the agent";

type Props = {
  of: AgentSettings;
  /** What a library that has been scanned would lose by converting every file. */
  autoPreview?(name: string, values: () => Values): JSX.Element;
};

export function LibrariesCard(props: Props): JSX.Element {
  const summary = createQuery(() => api.library(), "path");
  const [edited, setEdited] = createSignal<{ name?: string }>();
  const close = (): void => {
    setEdited();
    summary.refresh();
  };
  const add = (
    <Button icon={Plus} onClick={() => setEdited({})}>
      Add a library
    </Button>
  );
  return (
    <Card title="Libraries" about="The agent looks only in these folders. Adding one changes no file." actions={add}>
      <Loaded from={summary}>
        {(now) => (
          <ul class="stack">
            <For each={now().libraries} fallback={<li class="muted">There is none yet.</li>}>
              {(library) => (
                <EntryRow
                  name={library.name === library.path ? nameOf(library.path) : library.name}
                  about={library.path}
                  test={() => api.checkFolder({ body: { path: library.path } })}
                  onEdit={
                    library.name in tableIn(props.of.view.saved, "libraries")
                      ? () => setEdited({ name: library.name })
                      : undefined
                  }
                />
              )}
            </For>
          </ul>
        )}
      </Loaded>
      <Show when={edited()} keyed>
        {({ name }) => <LibraryDialog {...props} name={name} onClose={close} />}
      </Show>
    </Card>
  );
}

function LibraryDialog(props: Props & { name?: string; onClose(): void }): JSX.Element {
  const { of, name } = props;
  const [values, setValues] = createSignal<Values>({ ...(name && tableIn(of.view.saved, "libraries")[name]) });
  const change = (key: string, value: unknown): void => void setValues({ ...values(), [key]: value });
  const path = (): string => wholePath(values().path, "/mnt/media/films");
  const newName = (): string =>
    freeName(nameOf(path().replace(/[/\\]+$/, "")) || "library", Object.keys(tableIn(of.view.values, "libraries")));
  return (
    <EntryDialog
      title={name ?? "Add a library"}
      test={async () => api.checkFolder({ body: { path: path() } })}
      save={async () => of.save(withEntry(of.view, "libraries", name ?? newName(), { ...values(), path: path() }))}
      remove={name ? () => of.save(withEntry(of.view, "libraries", name)) : undefined}
      onClose={props.onClose}
    >
      <TextField
        label="Folder"
        hint="As the agent sees it. In a container, that is the path inside the container."
        placeholder="/mnt/media/films"
        value={String(values().path ?? "")}
        onInput={(typed) => change("path", typed)}
      />
      <Disclosure title="Devices and settings of its own">
        <Group label="Devices">
          <AgentDevicePicker
            value={(values().device ?? []) as string[]}
            custom={customDevicesIn(of.view)}
            empty={UNSET}
            onChange={(ids) => change("device", ids.length > 0 ? ids : undefined)}
          />
        </Group>
        <SettingFields
          keys={[...Object.keys({ ...handlingShape, ...exclusionShape }), "trashDays"]}
          unset={UNSET}
          values={values()}
          onChange={change}
        />
        <Show when={values().autoConvert === "all" && name}>{(known) => props.autoPreview?.(known(), values)}</Show>
        <PolicyFields unset={UNSET} values={values()} onChange={change} />
      </Disclosure>
    </EntryDialog>
  );
}
