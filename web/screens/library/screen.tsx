import FolderSearch from "lucide-solid/icons/folder-search";
import RefreshCw from "lucide-solid/icons/refresh-cw";
import { createSignal, For, type JSX, Match, Show, Switch } from "solid-js";
import { announce } from "../../base/action.ts";
import { library, setLibrary } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { linkTo, route } from "../../base/router.ts";
import { counted } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Progress } from "../../kit/charts.tsx";
import { Select } from "../../kit/fields.tsx";
import { Card, Screen, Tabs } from "../../kit/layout.tsx";
import { Empty, Failure, Loading, Notice } from "../../kit/notice.tsx";
import { LibraryCharts, Summary } from "./charts.tsx";
import { ChoreCards } from "./chores/cards.tsx";
import { Files } from "./files.tsx";
import { followIndex, surveyor, surveyProgress, surveys, sync, syncError } from "./surveyor.ts";
import { VersionCards } from "./versions.tsx";
import { WhatIfPanel } from "./what-if.tsx";
import type { Filter } from "./worker.ts";

const TABS = [
  { title: "Files", href: linkTo("library") },
  { title: "Versions", href: linkTo("library", "versions") },
  { title: "Chores", href: linkTo("library", "chores") },
];

const PLANNING = "Planning the library…";

export function LibraryScreen(): JSX.Element {
  followIndex();
  const [filter, setFilter] = createSignal<Filter>({
    search: "",
    library: "",
    action: "",
    loss: "",
    cause: "",
    device: "",
  });
  const narrow = (change: Partial<Filter>): void => void setFilter({ ...filter(), ...change });
  const folders = (): NonNullable<ReturnType<typeof library>>["libraries"] => library()?.libraries ?? [];
  const showsChores = (): boolean => route()[1] === "chores";
  const showsVersions = (): boolean => route()[1] === "versions";
  // A chore works on one library at a time.
  const chosen = (): string => filter().library || (showsChores() ? (folders()[0]?.path ?? "") : "");
  const actions = (
    <Show when={folders().length > 0}>
      <Show when={folders().length > 1 && !showsVersions()}>
        <Select
          label="Library"
          bare
          value={chosen()}
          options={[
            ...(showsChores() ? [] : [{ value: "", label: "All libraries" }]),
            ...folders().map(({ path, name }) => ({ value: path, label: name })),
          ]}
          onChange={(path) => narrow({ library: path })}
        />
      </Show>
      <Show when={!showsChores()}>
        <Button icon={RefreshCw} busy={library()?.scanning} onClick={() => announce(api.scan().then(setLibrary))}>
          {library()?.scanning ? "Scanning" : "Scan now"}
        </Button>
      </Show>
    </Show>
  );
  return (
    <Screen
      title="Library"
      about={
        showsChores() ? (
          "Each chore shows what it would do before it does anything."
        ) : showsVersions() ? (
          <>
            Add, change or remove a version under <a href={linkTo("settings", "versions")}>Settings</a>.
          </>
        ) : (
          library() && `${counted(library()?.files ?? 0, "file")}. A scan only looks; it changes nothing.`
        )
      }
      actions={actions}
    >
      <Show when={folders().length > 0}>
        <Tabs
          label="Library"
          tabs={TABS}
          current={showsChores() || showsVersions() ? linkTo(...route().slice(0, 2)) : linkTo("library")}
        />
      </Show>
      <For each={folders().flatMap(({ problem }) => problem ?? [])}>
        {(problem) => <Notice tone="danger">{problem}</Notice>}
      </For>
      <Show when={!showsChores() && !showsVersions() && folders().some(({ devices }) => !devices)}>
        <Notice tone="info" button={{ text: "Choose devices", href: linkTo("settings") }}>
          Until you choose your devices, files are planned for the common ones, and none can be fixed.
        </Notice>
      </Show>
      <Failure message={syncError()} onRetry={sync} />
      <Switch fallback={<Survey filter={filter()} onFilter={narrow} />}>
        <Match when={library()?.libraries.length === 0}>
          <Card>
            <Empty icon={FolderSearch} title="No library yet">
              <p>Tell the agent where your films and series are, and it shows what plays where.</p>
              <Button look="primary" href={linkTo("guide", "servers")}>
                Set up the agent
              </Button>
            </Empty>
          </Card>
        </Match>
        <Match when={showsChores()}>
          <Show when={chosen()} fallback={<Loading />}>
            <ChoreCards root={chosen()} />
          </Show>
        </Match>
        <Match when={showsVersions()}>
          <VersionCards />
        </Match>
        <Match when={library()?.files === 0}>
          <Card>
            <Show when={!library()?.scanning} fallback={<Loading>Looking for videos…</Loading>}>
              <Empty icon={FolderSearch} title="No videos were found">
                <a href={linkTo("settings", "libraries")}>Check the libraries' folders</a>
              </Empty>
            </Show>
          </Card>
        </Match>
        <Match when={surveys() === 0}>{!syncError() && <Progress label={PLANNING} {...surveyProgress()} />}</Match>
      </Switch>
    </Screen>
  );
}

function Survey(props: { filter: Filter; onFilter(change: Partial<Filter>): void }): JSX.Element {
  const overview = createQuery(() => {
    surveys();
    return surveyor.overview(props.filter.library);
  });
  const show = (change: Partial<Filter>): void => {
    props.onFilter({ cause: "", device: "", action: "", loss: "", ...change });
    document.querySelector("#files")?.scrollIntoView({ block: "start" });
  };
  return (
    <Loaded from={overview} waiting={PLANNING}>
      {(view) => (
        <>
          <Card>
            <Summary overview={view()} />
            <WhatIfPanel />
            <Show when={surveyProgress()}>{(progress) => <Progress label={PLANNING} {...progress()} />}</Show>
          </Card>
          <LibraryCharts charts={view().charts} files={view().totals.files} onPick={show} />
          <Files filter={props.filter} devices={view().charts.devices} onFilter={props.onFilter} />
        </>
      )}
    </Loaded>
  );
}
