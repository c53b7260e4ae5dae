import FolderOpen from "lucide-solid/icons/folder-open";
import FolderSearch from "lucide-solid/icons/folder-search";
import Paperclip from "lucide-solid/icons/paperclip";
import RotateCcw from "lucide-solid/icons/rotate-ccw";
import Save from "lucide-solid/icons/save";
import { createRoot, createSignal, type JSX, Show } from "solid-js";
import { stemOf } from "../../../shared/base/paths/names.ts";
import { commandLine } from "../../../shared/base/text/shell-words.ts";
import { commandWords } from "../../../shared/convert/mux/flags.ts";
import type { MuxPlan } from "../../../shared/convert/mux/plan.ts";
import { emptyMuxSettings, muxSettingsText } from "../../../shared/convert/mux/settings.ts";
import { announce } from "../../base/action.ts";
import { localCommandLine } from "../../base/command-line.ts";
import { isSignedIn } from "../../base/connection/session.ts";
import { saveText } from "../../base/object-url.ts";
import { linkTo, route } from "../../base/router.ts";
import { Button } from "../../kit/button.tsx";
import { Code } from "../../kit/code.tsx";
import { DropZone } from "../../kit/drop-zone.tsx";
import { Checkbox } from "../../kit/fields.tsx";
import { FileButton } from "../../kit/file-button.tsx";
import { Card, Screen, Tabs } from "../../kit/layout.tsx";
import { ResultPlace } from "../../plan/result-place.tsx";
import { Warnings } from "../../plan/steps.tsx";
import { Attachments } from "./attachments.tsx";
import type { MuxBackend } from "./backend.ts";
import { createMuxDraft, type MuxDraft } from "./draft.ts";
import { isForAttaching, keepDropped, loadSettings, takeDrop } from "./dropped-files.ts";
import { Chapters, OutputOptions } from "./file-options.tsx";
import { inBrowser, roomFor } from "./in-browser.ts";
import { inLibrary } from "./in-library.ts";
import { Inputs } from "./inputs.tsx";
import { LibraryPicker } from "./library-picker.tsx";
import { MuxResultCard, StartBar } from "./result.tsx";
import { createMuxRun, type MuxRun } from "./run.ts";
import { Tracks } from "./tracks.tsx";
import "./workbench.css";

type Workbench = { draft: MuxDraft; run: MuxRun };

/** It outlives the screen. */
const workbenchAt = (backend: MuxBackend): Workbench =>
  createRoot(() => {
    const draft = createMuxDraft(backend);
    return { draft, run: createMuxRun(draft) };
  });

const IN_BROWSER = workbenchAt(inBrowser);
const IN_LIBRARY = workbenchAt(inLibrary);

export function WorkbenchScreen(): JSX.Element {
  const current = (): Workbench => (isSignedIn() && route()[1] === "library" ? IN_LIBRARY : IN_BROWSER);
  const tabs = [
    { title: "Files on this device", href: linkTo("workbench") },
    { title: "Files in the library", href: linkTo("workbench", "library") },
  ];
  const actions = (
    <>
      <FileButton icon={FolderOpen} onFiles={([file]) => file && announce(loadSettings(current().draft, file))}>
        Load settings
      </FileButton>
      <Show when={current().draft.settings().inputs.length > 0}>
        <Button icon={Save} small onClick={() => saveSettings(current().draft)}>
          Save settings
        </Button>
        <Button icon={RotateCcw} small onClick={() => current().draft.load(emptyMuxSettings())}>
          Start over
        </Button>
      </Show>
    </>
  );
  return (
    <Screen
      title="Workbench"
      about="Put pictures, sounds, subtitles and attachments together in one MKV or MP4."
      actions={actions}
    >
      <Show when={isSignedIn()}>
        <Tabs label="Where the files are" tabs={tabs} current={tabs[Number(current() === IN_LIBRARY)]?.href ?? ""} />
      </Show>
      <Show when={current()} keyed>
        {(workbench) => <DraftView {...workbench} />}
      </Show>
    </Screen>
  );
}

const saveSettings = ({ settings }: MuxDraft): void =>
  saveText(`${stemOf(settings().output)}.mux.json`, muxSettingsText(settings()));

function DraftView({ draft, run }: Workbench): JSX.Element {
  const isEmpty = (): boolean => draft.settings().inputs.length === 0;
  const pick = (paths: string[]): void => {
    draft.addInputs(paths.filter((path) => !isForAttaching(path)));
    draft.attach(paths.filter(isForAttaching));
  };
  return (
    <>
      <Show
        when={draft.backend === inBrowser}
        fallback={<Pick icon={FolderSearch} title="Add files from the library" onPick={pick} />}
      >
        <DropZone
          title={isEmpty() ? "Drop a film with its sounds, subtitles and fonts, or choose them" : "Add more files"}
          hint="Chapter files and saved settings can be dropped too. Nothing leaves this device, and your files stay as they are."
          compact={!isEmpty()}
          onFiles={(files) => announce(takeDrop(draft, files))}
        />
      </Show>
      <Show when={!isEmpty()}>
        <Inputs draft={draft} />
      </Show>
      <Show when={draft.generation() + 1} keyed>
        {(_) => <Show when={draft.plan()}>{(plan) => <MuxSettings draft={draft} run={run} plan={plan()} />}</Show>}
      </Show>
      <Show when={draft.backend === inBrowser && draft.plan()}>
        {(plan) => <ResultPlace bytes={roomFor(plan())} isBusy={run.step() !== undefined} />}
      </Show>
      <MuxResultCard draft={draft} run={run} />
      <Show when={!isEmpty() || run.step()}>
        <StartBar draft={draft} run={run} />
      </Show>
    </>
  );
}

function Pick(props: { icon: typeof Paperclip; title: string; onPick(paths: string[]): void }): JSX.Element {
  const [isOpen, setOpen] = createSignal(false);
  return (
    <div>
      <Button icon={props.icon} small={props.icon === Paperclip} onClick={() => setOpen(true)}>
        {props.title}
      </Button>
      <Show when={isOpen()}>
        <LibraryPicker title={props.title} onPick={props.onPick} onClose={() => setOpen(false)} />
      </Show>
    </div>
  );
}

function MuxSettings(props: Workbench & { plan: MuxPlan }): JSX.Element {
  const { draft, run } = props;
  const isHere = draft.backend === inBrowser;
  const words = (): string[] => [...commandWords(draft.settings()), ...(run.overwrite() ? ["--overwrite"] : [])];
  const attach = isHere ? (
    <FileButton icon={Paperclip} multiple onFiles={(files) => draft.attach(keepDropped(files))}>
      Attach files
    </FileButton>
  ) : (
    <Pick icon={Paperclip} title="Attach files" onPick={draft.attach} />
  );
  return (
    <>
      <Tracks draft={draft} plan={props.plan} />
      <div class="halves">
        <Attachments draft={draft} plan={props.plan} actions={attach} />
        <Chapters draft={draft} plan={props.plan} />
      </div>
      <OutputOptions draft={draft} plan={props.plan}>
        <Show when={!isHere}>
          <Checkbox
            label="Replace a file of that name"
            hint="It goes to the trash, and Undo brings it back."
            checked={run.overwrite()}
            onChange={run.setOverwrite}
          />
        </Show>
      </OutputOptions>
      <Warnings of={props.plan.warnings} />
      <Card title="The same as a command">
        <Code label="the command" text={(isHere ? localCommandLine : commandLine)(words())} />
      </Card>
    </>
  );
}
