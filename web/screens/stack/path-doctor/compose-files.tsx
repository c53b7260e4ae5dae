import FolderOpen from "lucide-solid/icons/folder-open";
import Plus from "lucide-solid/icons/plus";
import X from "lucide-solid/icons/x";
import { createSignal, For, type JSX, Show } from "solid-js";
import { createStore } from "solid-js/store";
import type { ComposeFile } from "../../../../shared/stack/path-doctor/schemas.ts";
import { checkSize } from "../../../../shared/stack/sync/documents/limits.ts";
import { decodeText } from "../../../../shared/stack/sync/documents/parse.ts";
import { announce } from "../../../base/action.ts";
import { Button } from "../../../kit/button.tsx";
import { TextArea, TextField } from "../../../kit/fields.tsx";
import { FileButton } from "../../../kit/file-button.tsx";

// Both tools share them. They can hold passwords, so they are never stored.
const [files, setFiles] = createStore([{ name: "compose.yaml", text: "" }]);
const [env, setEnv] = createSignal("");

export const composeFiles = (): ComposeFile[] =>
  files
    .filter(({ text }) => text.trim())
    .map(({ name, text }) => ({ name: name.trim() || "compose.yaml", text, env: env() }));

/** A browser does not tell a file's folder, and two files of one name cannot be in the same one. */
const freeName = (name: string): string =>
  files.some((file) => file.name === name) ? `stack-${files.length + 1}/${name}` : name;

async function open(chosen: File[]): Promise<void> {
  const isOverride = ({ name }: File): number => Number(name.includes("override"));
  for (const file of chosen.toSorted((a, b) => isOverride(a) - isOverride(b))) {
    checkSize(file.name, file.size);
    const text = decodeText(new Uint8Array(await file.arrayBuffer()));
    if (/(^|\.)env(\.|$)/.test(file.name)) setEnv(text);
    else {
      setFiles((all) => all.filter((each) => each.text.trim()));
      setFiles(files.length, { name: freeName(file.name), text });
    }
  }
}

export function ComposeFiles(): JSX.Element {
  return (
    <>
      <For each={files}>
        {(file, at) => (
          <div class="stack snug">
            <TextArea
              code
              label={files.length > 1 ? `Compose file ${at() + 1}` : "Compose file"}
              value={file.text}
              onInput={(text) => setFiles(at(), { text })}
            />
            <Show when={files.length > 1}>
              <TextField
                small
                label={`Name of file ${at() + 1}`}
                hint="With its folder, if it is not beside the others."
                value={file.name}
                onInput={(name) => setFiles(at(), { name })}
              />
              <div class="row">
                <Button small icon={X} onClick={() => setFiles((all) => all.toSpliced(at(), 1))}>
                  Remove file {at() + 1}
                </Button>
              </div>
            </Show>
          </div>
        )}
      </For>
      <div class="row">
        <FileButton icon={FolderOpen} multiple onFiles={(chosen) => announce(open(chosen))}>
          Open files
        </FileButton>
        <Button
          small
          icon={Plus}
          onClick={() => setFiles(files.length, { name: `compose-${files.length + 1}.yaml`, text: "" })}
        >
          Paste another
        </Button>
      </div>
      <TextArea code label="Variables (.env)" hint="Only if the volumes use any." value={env()} onInput={setEnv} />
    </>
  );
}
