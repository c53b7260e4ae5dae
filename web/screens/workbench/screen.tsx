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
import { emptyRecipe, recipeText } from "../../../shared/convert/mux/recipe.ts";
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
import { Warnings } from "../plan/steps.tsx";
import { Attachments } from "./attachments.tsx";
import { type Bench, createBench } from "./bench.ts";
import { Chapters, OutputOptions } from "./file-options.tsx";
import { inBrowser } from "./in-browser.ts";
import { inLibrary } from "./in-library.ts";
import { Inputs } from "./inputs.tsx";
import { isForAttaching, keep, loadSettings, takeDrop } from "./intake.ts";
import { LibraryPicker } from "./library-picker.tsx";
import { Outcome, StartBar } from "./outcome.tsx";
import type { Place } from "./place.ts";
import { Tracks } from "./tracks.tsx";
import { createWork, type Work } from "./work.ts";
import "./workbench.css";

type Workbench = { bench: Bench; work: Work };

/** It outlives the screen. */
const workbenchAt = (place: Place): Workbench =>
  createRoot(() => {
    const bench = createBench(place);
    return { bench, work: createWork(bench) };
  });

const HERE = workbenchAt(inBrowser);
const THERE = workbenchAt(inLibrary);

export function WorkbenchScreen(): JSX.Element {
  const current = (): Workbench => (isSignedIn() && route()[1] === "library" ? THERE : HERE);
  const tabs = [
    { title: "Files on this device", href: linkTo("workbench") },
    { title: "Files in the library", href: linkTo("workbench", "library") },
  ];
  const actions = (
    <>
      <FileButton icon={FolderOpen} onFiles={([file]) => file && announce(loadSettings(current().bench, file))}>
        Load settings
      </FileButton>
      <Show when={current().bench.recipe().inputs.length > 0}>
        <Button icon={Save} small onClick={() => saveSettings(current().bench)}>
          Save settings
        </Button>
        <Button icon={RotateCcw} small onClick={() => current().bench.load(emptyRecipe())}>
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
        <Tabs label="Where the files are" tabs={tabs} current={tabs[Number(current() === THERE)]?.href ?? ""} />
      </Show>
      <Show when={current()} keyed>
        {(workbench) => <BenchView {...workbench} />}
      </Show>
    </Screen>
  );
}

const saveSettings = ({ recipe }: Bench): void => saveText(`${stemOf(recipe().output)}.mux.json`, recipeText(recipe()));

function BenchView({ bench, work }: Workbench): JSX.Element {
  const isEmpty = (): boolean => bench.recipe().inputs.length === 0;
  const pick = (paths: string[]): void => {
    bench.addInputs(paths.filter((path) => !isForAttaching(path)));
    bench.attach(paths.filter(isForAttaching));
  };
  return (
    <>
      <Show
        when={bench.place === inBrowser}
        fallback={<Pick icon={FolderSearch} title="Add files from the library" onPick={pick} />}
      >
        <DropZone
          title={isEmpty() ? "Drop a film with its sounds, subtitles and fonts, or choose them" : "Add more files"}
          hint="Chapter files and saved settings can be dropped too. Nothing leaves this device, and your files stay as they are."
          compact={!isEmpty()}
          onFiles={(files) => announce(takeDrop(bench, files))}
        />
      </Show>
      <Show when={!isEmpty()}>
        <Inputs bench={bench} />
      </Show>
      <Show when={bench.generation() + 1} keyed>
        {(_) => <Show when={bench.plan()}>{(plan) => <Settings bench={bench} work={work} plan={plan()} />}</Show>}
      </Show>
      <Outcome bench={bench} work={work} />
      <Show when={!isEmpty() || work.step()}>
        <StartBar bench={bench} work={work} />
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

function Settings(props: Workbench & { plan: MuxPlan }): JSX.Element {
  const { bench, work } = props;
  const isHere = bench.place === inBrowser;
  const words = (): string[] => [...commandWords(bench.recipe()), ...(work.overwrite() ? ["--overwrite"] : [])];
  const attach = isHere ? (
    <FileButton icon={Paperclip} multiple onFiles={(files) => bench.attach(keep(files))}>
      Attach files
    </FileButton>
  ) : (
    <Pick icon={Paperclip} title="Attach files" onPick={bench.attach} />
  );
  return (
    <>
      <Tracks bench={bench} plan={props.plan} />
      <div class="halves">
        <Attachments bench={bench} plan={props.plan} actions={attach} />
        <Chapters bench={bench} plan={props.plan} />
      </div>
      <OutputOptions bench={bench} plan={props.plan}>
        <Show when={!isHere}>
          <Checkbox
            label="Replace a file of that name"
            hint="It goes to the trash, and Undo brings it back."
            checked={work.overwrite()}
            onChange={work.setOverwrite}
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
