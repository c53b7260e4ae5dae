import { createSignal, type JSX, Show } from "solid-js";
import type { Check } from "../../../shared/api/route.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { type VersionSettings, versionShape } from "../../../shared/plan/settings/versions.ts";
import { api } from "../../base/connection/session.ts";
import { onPage } from "../../base/wording.ts";
import { Group, Select, TextField } from "../../kit/fields.tsx";
import { Notice, toast } from "../../kit/notice.tsx";
import { type AgentSettings, customDevicesIn, tableIn, wholePath, withEntry } from "../agent-settings.ts";
import { EntryDialog } from "../entry.tsx";
import type { Values } from "../fields.tsx";
import { AgentDevicePicker } from "../players/picker.tsx";
import { RarerFields, TitleFields, VersionFields } from "./fields.tsx";

const ON_A_CHANGE =
  "A file that it has is made again if the change calls for it, and deleted if its title no longer fits the choice or the budget.";

const PLACES = [
  { value: "mirror", label: "In a folder of its own" },
  { value: "beside", label: "Beside each film" },
] as const;

const WORK: Record<VersionSettings["autoConvert"], string> = {
  off: "It is made only of the films that you ask for in the Library.",
  new: "From now on, it is made of each film that arrives and does not play for these players as it is.",
  all: "Saving starts work: it is made of every chosen film that does not play for these players as it is. For a large library that takes days, and space.",
  played:
    "From now on, it is made of what the media server has to transcode for these players, and of the episodes that follow.",
};

/** With `create`, a folder that is missing is made. */
export const checkPlace = (name: string, { path, libraries }: Values, create = false): Promise<Check> =>
  api.checkVersionPlace({
    body: { name, create, path: path as string | undefined, libraries: versionShape.libraries.parse(libraries) },
  });

type Props = {
  of: AgentSettings;
  /** Of the version to edit. */
  name?: string;
  /** What a new one starts with. */
  draft?: { name: string; values: Values };
  onSaved?(): void;
  onClose(): void;
};

export function VersionDialog(props: Props): JSX.Element {
  const { of, name, draft } = props;
  const saved: Values | undefined = name === undefined ? undefined : { ...tableIn(of.view.saved, "versions")[name] };
  const [typedName, setTypedName] = createSignal(draft?.name ?? "");
  const [values, setValues] = createSignal<Values>(saved ?? { autoConvert: "all", ...draft?.values });
  const [place, setPlace] = createSignal<"mirror" | "beside">(saved && !saved.path ? "beside" : "mirror");
  const change = (key: string, value: unknown): void => void setValues({ ...values(), [key]: value });
  const devices = (): string[] => [values().device ?? []].flat() as string[];
  const mode = (): keyof typeof WORK => (values().autoConvert ?? "off") as keyof typeof WORK;
  const startsWork = (): boolean => mode() === "all";
  const entry = (): Values =>
    place() === "mirror"
      ? { ...values(), path: wholePath(values().path, "/mnt/media/versions"), label: undefined }
      : { ...values(), path: undefined };
  const newName = (): string => {
    const wanted = typedName().trim();
    const taken = Object.keys(tableIn(of.view.values, "versions")).find(
      (each) => each.toLowerCase() === wanted.toLowerCase(),
    );
    if (wanted && !taken) return wanted;
    const problem = taken ? `There is already a version “${taken}”; choose another name.` : "Give the version a name.";
    throw new PlayfitError("usage", problem);
  };
  const save = async (): Promise<void> => {
    const [key, table] = [name ?? newName(), entry()];
    if (!saved && devices().length === 0) throw new PlayfitError("usage", "Choose the players that it is for.");
    // One whose disk is away can still be edited.
    const check = saved && saved.path === table.path ? undefined : await checkPlace(key, table, true);
    if (check?.ok === false) throw new PlayfitError("usage", check);
    await of.save(withEntry(of.view, "versions", key, table));
    // The check may name a next step, such as adding the folder to the media server.
    toast(`Saved. ${check ? onPage(check) : "It applies at once."}`, "good", check !== undefined);
    props.onSaved?.();
  };
  return (
    <EntryDialog
      title={name ?? "Add a version"}
      test={async () => checkPlace(name ?? typedName().trim(), entry())}
      save={save}
      saveText={startsWork() ? "Save and start" : "Save"}
      remove={name === undefined ? undefined : () => of.save(withEntry(of.view, "versions", name))}
      removal="No more of it is made, and its files no longer follow their originals. They stay where they are, until you delete them. No original is touched."
      onClose={props.onClose}
    >
      <div class="halves">
        <Show when={!saved}>
          <TextField label="Name" placeholder="parents" value={typedName()} onInput={setTypedName} />
        </Show>
        <VersionFields keys={["autoConvert"]} values={values()} onChange={change} />
      </div>
      <Notice tone={startsWork() ? "warning" : "info"}>
        {WORK[mode()]} {saved && ON_A_CHANGE} No original is changed.
      </Notice>
      <div class="halves">
        <Select
          label="Where it goes"
          hint={
            place() === "mirror"
              ? "The safe place. Add the folder to your media server, as a library for these players."
              : "Only where no Sonarr or Radarr manages the films."
          }
          value={place()}
          options={PLACES}
          onChange={setPlace}
        />
        <Show when={place() === "mirror"}>
          <TextField
            label="Folder"
            hint="Outside every library, as the agent sees it."
            placeholder="/mnt/media/versions"
            value={String(values().path ?? "")}
            onInput={(typed) => change("path", typed)}
          />
        </Show>
      </div>
      <Show when={saved && saved.path !== (place() === "mirror" ? values().path : undefined)}>
        <Notice tone="warning">
          The new place is filled afresh. The files in the old one stay, until you delete them.
        </Notice>
      </Show>
      <Group label="Who it is for">
        <AgentDevicePicker
          value={devices()}
          custom={customDevicesIn(of.view)}
          empty="Nobody is chosen yet."
          onChange={(ids) => change("device", ids.length > 0 ? ids : undefined)}
        />
      </Group>
      <VersionFields keys={["maxTotalBitrate", "maxSize"]} values={values()} onChange={change} />
      <TitleFields values={values()} onChange={change} />
      <RarerFields isBeside={place() === "beside"} values={values()} onChange={change} />
    </EntryDialog>
  );
}
