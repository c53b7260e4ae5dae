import { uniq } from "es-toolkit";
import { createSignal, For, type JSX, Show } from "solid-js";
import type { TestClips } from "../../../shared/api/players.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { isPlayerId, resolveTarget, type Target } from "../../../shared/plan/devices/target.ts";
import { action } from "../../base/action.ts";
import { library } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery } from "../../base/query.tsx";
import { counted, sentence } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Select } from "../../kit/fields.tsx";
import { Card, TextLines } from "../../kit/layout.tsx";
import { Failure, Notice } from "../../kit/notice.tsx";
import { customDevicesIn, tableIn } from "../../settings/agent-settings.ts";
import { isResolvedHere } from "../../settings/players/known.ts";

type Tested = { device: string; name: string };

/** For the models that were chosen from the catalogue, of which no player has a history. */
export function TestClipsCard(): JSX.Element {
  const settings = createQuery(() => api.settings());
  const models = (): Target => {
    const { values = {} } = settings.value() ?? {};
    const tables = [values, ...["libraries", "versions"].flatMap((key) => Object.values(tableIn(values, key)))];
    const ids = uniq(tables.flatMap(({ device = [] }) => device as string[]));
    const custom = customDevicesIn(settings.value());
    // A family or a group is no one device that could play the clips.
    return ids
      .filter((id) => !isPlayerId(id) && isResolvedHere(id))
      .map((id) => resolveTarget([id], { custom }))
      .flatMap((target) => (target.length === 1 ? target : []));
  };
  return (
    <Show when={models().length > 0}>
      <Card
        title="Devices from the catalogue"
        about="Their limits are on paper. Test clips show what one really plays. To plan by that, choose the player itself in its place afterwards."
      >
        <ul class="stack snug">
          <For each={models()}>
            {({ id, name }) => (
              <li class="row spread">
                <h3 class="name grow">{name}</h3>
                <TestClipsButton device={id} name={name} />
              </li>
            )}
          </For>
        </ul>
      </Card>
    </Show>
  );
}

export function TestClipsButton(props: Tested): JSX.Element {
  const [isOpen, setOpen] = createSignal(false);
  return (
    <>
      <Button label={`Write test clips for ${props.name}`} small onClick={() => setOpen(true)}>
        Write test clips…
      </Button>
      <Show when={isOpen()}>
        <TestClipsDialog {...props} onClose={() => setOpen(false)} />
      </Show>
    </>
  );
}

function TestClipsDialog(props: Tested & { onClose(): void }): JSX.Element {
  const folders = (): { value: string; label: string }[] =>
    library()?.libraries.map(({ path, name }) => ({ value: path, label: name })) ?? [];
  const [folder, setFolder] = createSignal(folders()[0]?.value);
  const write = action(() => api.writeTestClips({ body: { device: props.device, library: folder() } }));
  const actions = (
    <Button look="primary" busy={write.isBusy()} onClick={() => (write.result() ? props.onClose() : write.run())}>
      {write.result() ? "Done" : "Write the clips"}
    </Button>
  );
  const question = (
    <>
      <p>
        playfit writes a short clip for each limit of this device that is in doubt, into a new folder of a library. That
        can take a few minutes.
      </p>
      <Show when={folders().length > 1}>
        <Select label="Library" value={folder() ?? ""} options={folders()} onChange={setFolder} />
      </Show>
    </>
  );
  return (
    <Dialog title={`Test clips for ${props.name}`} actions={actions} onClose={props.onClose}>
      <Show when={write.result()} fallback={question}>
        {(written) => <Written clips={written()} />}
      </Show>
      <Failure message={write.error()} />
    </Dialog>
  );
}

function Written(props: { clips: TestClips }): JSX.Element {
  return (
    <>
      <Show
        when={props.clips.clips.length > 0}
        fallback={
          props.clips.untested.length === 0 && (
            <Notice tone="info">None of its limits is in doubt, so it needs no clips.</Notice>
          )
        }
      >
        <Notice tone="good">
          It wrote {counted(props.clips.clips.length, "clip")} to <span class="name">{props.clips.folder}</span>. Now
          play each to its end on that device, through your media server and at original quality. What they settle then
          shows under the player, and you can delete the folder.
        </Notice>
      </Show>
      <TextLines of={props.clips.clips.map(({ path }) => nameOf(path))} />
      <Show when={props.clips.untested.length > 0}>
        <h3>No clip could be made for these</h3>
        <For each={props.clips.untested}>
          {({ tests, reason }) => <TextLines of={[sentence(tests)]} notes={[sentence(reason)]} />}
        </For>
      </Show>
    </>
  );
}
