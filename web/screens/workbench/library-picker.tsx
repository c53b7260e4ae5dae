import { xor } from "es-toolkit";
import ArrowLeft from "lucide-solid/icons/arrow-left";
import Folder from "lucide-solid/icons/folder";
import { createSignal, For, type JSX, Show } from "solid-js";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { api } from "../../base/connection/session.ts";
import { createPagedQuery, Loaded } from "../../base/query.tsx";
import { counted } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Checkbox, TextField } from "../../kit/fields.tsx";
import { Pager } from "../../kit/table.tsx";

/** The folders that were opened, from a library down. The next visit starts where the last one ended. */
const [trail, setTrail] = createSignal<string[]>([]);

export function LibraryPicker(props: { title: string; onPick(paths: string[]): void; onClose(): void }): JSX.Element {
  const [search, setSearch] = createSignal("");
  const [picked, setPicked] = createSignal<string[]>([]);
  const entries = createPagedQuery(
    (page) => api.folderEntries({ query: { path: trail().at(-1), search: search(), ...page } }),
    "path",
  );
  const narrow = (text: string): void => {
    setSearch(text);
    entries.setOffset(0);
  };
  const go = (folders: string[]): void => {
    setTrail(folders);
    narrow("");
  };
  const finish = (): void => {
    props.onPick(picked());
    props.onClose();
  };
  const actions = (
    <Button look="primary" disabled={picked().length === 0} onClick={finish}>
      Add {counted(picked().length, "file")}
    </Button>
  );
  return (
    <Dialog title={props.title} actions={actions} onClose={props.onClose}>
      <div class="row">
        <Button
          icon={ArrowLeft}
          label="Back"
          small
          disabled={trail().length === 0}
          onClick={() => go(trail().slice(0, -1))}
        />
        <strong class="name grow">{trail().at(-1) ?? "Libraries"}</strong>
        <TextField
          label="Search this folder"
          placeholder="Search"
          type="search"
          bare
          small
          value={search()}
          onInput={narrow}
        />
      </div>
      <Loaded from={entries}>
        {(page) => (
          <>
            <ul class="stack tight">
              <For each={page().items} fallback={<li class="muted">Nothing is here.</li>}>
                {({ path, isFolder }) => (
                  <li>
                    <Show
                      when={isFolder}
                      fallback={
                        <Checkbox
                          label={nameOf(path)}
                          checked={picked().includes(path)}
                          onChange={() => setPicked(xor(picked(), [path]))}
                        />
                      }
                    >
                      <Button icon={Folder} look="quiet" small onClick={() => go([...trail(), path])}>
                        <span class="name">{nameOf(path) || path}</span>
                      </Button>
                    </Show>
                  </li>
                )}
              </For>
            </ul>
            <Pager offset={entries.offset()} total={page().total} onMove={entries.setOffset} />
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
