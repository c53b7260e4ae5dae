import Plus from "lucide-solid/icons/plus";
import { createSignal, For, type JSX, Show } from "solid-js";
import { FAMILIES, GROUPS } from "../../../shared/plan/devices/catalog/catalog.ts";
import { APPS, type CustomDevice, type Model } from "../../../shared/plan/devices/device.ts";
import { APP_NAMES } from "../../../shared/plan/devices/target.ts";
import { Button, RemoveButton } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Checkbox, Group, Select, TextField } from "../../kit/fields.tsx";
import { Badge } from "../../kit/layout.tsx";
import { appOf, FAMILY_NAMES, GROUP_NAMES, modelOf, nameOfChoice } from "./names.ts";

export type PickerProps = {
  /** Ids as the config has them. */
  value: readonly string[];
  custom: Record<string, CustomDevice>;
  /** Shown where none is chosen. */
  empty?: string;
  disabled?: boolean;
  children?: JSX.Element;
  /** Stands above the catalogue. */
  first?: JSX.Element;
  nameOf?: typeof nameOfChoice;
  onChange(ids: string[]): void;
};

/** A group takes in everything else, so a choice beside one would change nothing. */
export function withChoice(ids: readonly string[], id: string): string[] {
  const isGroup = (each: string): boolean => modelOf(each) in GROUPS;
  const others = isGroup(id) ? [] : ids.filter((each) => !isGroup(each));
  const isSame = (each: string): boolean => modelOf(each) === modelOf(id);
  return others.some(isSame) ? others.map((each) => (isSame(each) ? id : each)) : [...others, id];
}

export function DevicePicker(props: PickerProps): JSX.Element {
  const [isOpen, setOpen] = createSignal(false);
  const nameOf = (id: string): string => (props.nameOf ?? nameOfChoice)(id, props.custom);
  return (
    <div class="row">
      <For each={props.value} fallback={props.empty && <span class="muted">{props.empty}</span>}>
        {(id) => (
          <Badge tone="accent">
            <span class="name">{nameOf(id)}</span>
            <RemoveButton
              label={`Remove ${nameOf(id)}`}
              disabled={props.disabled}
              onClick={() => props.onChange(props.value.filter((each) => each !== id))}
            />
          </Badge>
        )}
      </For>
      <Button icon={Plus} small disabled={props.disabled} onClick={() => setOpen(true)}>
        Choose devices
      </Button>
      {props.children}
      <Show when={isOpen()}>
        <Catalogue of={props} onClose={() => setOpen(false)} />
      </Show>
    </div>
  );
}

type CatalogueEntry = { id: string; name: string; models: Model[] };

function sections(custom: Record<string, CustomDevice>): { title: string; entries: CatalogueEntry[] }[] {
  const own = Object.entries(custom).map(([id, { name = id }]) => ({ id, name, models: [] }));
  const groups = Object.entries(GROUPS).map(([id, models]) => ({ id, name: GROUP_NAMES[id] ?? id, models }));
  const families = Object.entries(FAMILIES).map(([family, models]) => ({
    title: FAMILY_NAMES[family] ?? family,
    entries: [
      ...(models.length > 1 ? [{ id: family, name: `${FAMILY_NAMES[family]} (all)`, models }] : []),
      ...models.map((model) => ({ id: model.id, name: model.name, models: [model] })),
    ],
  }));
  return [{ title: "General", entries: [...groups, ...own] }, ...families];
}

function Catalogue(props: { of: PickerProps; onClose(): void }): JSX.Element {
  const [search, setSearch] = createSignal("");
  const all = sections(props.of.custom);
  const matching = ({ title, entries }: (typeof all)[number]): CatalogueEntry[] =>
    entries.filter(({ name }) => `${title} ${name}`.toLowerCase().includes(search().trim().toLowerCase()));
  const done = (
    <Button look="primary" onClick={props.onClose}>
      Done
    </Button>
  );
  return (
    <Dialog title="Where must it play?" actions={done} onClose={props.onClose}>
      {props.of.first}
      <TextField label="Find a device" type="search" value={search()} onInput={setSearch} />
      <div class="flowing">
        <For
          each={all.filter((section) => matching(section).length > 0)}
          fallback={<p class="muted">No device has that name. “Common devices” suits nearly all.</p>}
        >
          {(section) => (
            <Group label={section.title}>
              <For each={matching(section)}>{(entry) => <DeviceChoice of={props.of} entry={entry} />}</For>
            </Group>
          )}
        </For>
      </div>
    </Dialog>
  );
}

function DeviceChoice(props: { of: PickerProps; entry: CatalogueEntry }): JSX.Element {
  const { id, name, models } = props.entry;
  const chosen = (): string | undefined => props.of.value.find((each) => modelOf(each) === id);
  const apps = APPS.filter((app) => app === "native" || models.some((model) => model.apps[app]));
  const choose = (choice: string): void => props.of.onChange(withChoice(props.of.value, choice));
  return (
    <>
      <Checkbox
        label={name}
        checked={chosen() !== undefined}
        onChange={(wanted) =>
          wanted ? choose(id) : props.of.onChange(props.of.value.filter((each) => each !== chosen()))
        }
      />
      <Show when={apps.length > 1 && chosen()}>
        {(choice) => (
          <Select
            label={`Player app on ${name}`}
            bare
            small
            value={appOf(choice())}
            options={apps.map((value) => ({ value, label: `With ${APP_NAMES[value]}` }))}
            onChange={(app) => choose(app === "native" ? id : `${id}@${app}`)}
          />
        )}
      </Show>
    </>
  );
}
