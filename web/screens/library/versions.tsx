import { sum, sumBy } from "es-toolkit";
import Layers from "lucide-solid/icons/layers";
import { createSignal, For, type JSX, Show } from "solid-js";
import type { QueuedJobs } from "../../../shared/api/jobs.ts";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import { VERSION_STATES, type VersionFile, type VersionJson, type VersionState } from "../../../shared/api/versions.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import type { CustomDevice } from "../../../shared/plan/devices/device.ts";
import { jobChanges, library } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { FileName } from "../../base/file-name.tsx";
import { createPagedQuery, createQuery, Loaded, QueryTable } from "../../base/query.tsx";
import { Question } from "../../base/question.tsx";
import { linkTo } from "../../base/router.ts";
import { onPage } from "../../base/wording.ts";
import { counted, formatNumber } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Shares, Stats } from "../../kit/charts.tsx";
import { Select } from "../../kit/fields.tsx";
import { Card, Disclosure } from "../../kit/layout.tsx";
import { Empty, Notice } from "../../kit/notice.tsx";
import type { Column } from "../../kit/table.tsx";
import { QueuedNotice } from "../../plan/queued.tsx";
import { customDevicesIn } from "../../settings/agent-settings.ts";
import { loadPlayers } from "../../settings/players/known.ts";
import { aboutVersion, STATES } from "../../settings/versions/words.ts";
import { VERSION_COLUMNS } from "./film-versions.tsx";
import { FilePreview } from "./preview.tsx";

const STATE_OPTIONS = [
  { value: "" as const, label: "Every state" },
  ...VERSION_STATES.map((value) => ({ value, label: STATES[value].label })),
];

export function VersionCards(): JSX.Element {
  createQuery(loadPlayers);
  const settings = createQuery(() => api.settings());
  const versions = createQuery(() => {
    jobChanges();
    library();
    return api.versions({ query: { limit: LARGEST_PAGE } });
  }, "name");
  const none = (
    <Card>
      <Empty icon={Layers} title="No version yet">
        <p>A version gives a weak player or a slow line a file of its own, and the original stays as it is.</p>
        <Button look="primary" href={linkTo("settings", "versions")}>
          Add a version
        </Button>
      </Empty>
    </Card>
  );
  return (
    <Loaded from={versions}>
      {(all) => (
        <For each={all().items} fallback={none}>
          {(version) => <VersionCard version={version} custom={customDevicesIn(settings.value())} />}
        </For>
      )}
    </Loaded>
  );
}

function VersionCard(props: { version: VersionJson; custom: Record<string, CustomDevice> }): JSX.Element {
  const { version } = props;
  const [isAsking, setAsking] = createSignal(false);
  const [queued, setQueued] = createSignal<QueuedJobs>();
  const listed = (): number => sum(Object.values(version.films));
  const served = (): number =>
    sumBy(library()?.libraries ?? [], ({ path, files }) => (version.libraries.includes(path) ? files : 0));
  const films = (): number => Math.max(listed(), served());
  // A version that is not made of all by itself knows only the films that it was asked for.
  const unasked = (): number => films() - listed();
  const open = (): number => version.films.wanted + version.films.failed + unasked();
  const button = (
    <Button look="primary" disabled={open() === 0} onClick={() => setAsking(true)}>
      Make the missing ones…
    </Button>
  );
  return (
    <Card title={version.name} about={<span class="name">{aboutVersion(version, props.custom)}</span>} actions={button}>
      <Show when={version.problem}>{(problem) => <Notice tone="warning">{onPage(problem())}</Notice>}</Show>
      <Show when={queued()}>{(jobs) => <QueuedNotice of={jobs()} />}</Show>
      <Shares
        large
        parts={VERSION_STATES.map((state) => ({ share: version.films[state] / films(), tone: STATES[state].tone }))}
      />
      <Stats
        stats={VERSION_STATES.map((state) => ({ ...STATES[state], figure: formatNumber(version.films[state]) }))}
      />
      <div class="stack tight">
        <p class="muted">
          {unasked() > 0 && `It has not been asked for ${counted(unasked(), "film")}. `}Its files take{" "}
          {formatBytes(version.bytes)}
          {version.maxSize === null ? ", and it has no budget." : ` of its budget of ${formatBytes(version.maxSize)}.`}
        </p>
        <Show when={version.maxSize}>
          {(budget) => <Shares parts={[{ share: Math.min(version.bytes / budget(), 1), tone: "info" }]} />}
        </Show>
      </div>
      <Disclosure title="Its films">
        <VersionFilms name={version.name} />
      </Disclosure>
      <Show when={isAsking()}>
        <Question
          title={`Make the missing files of ${version.name}?`}
          answer="Queue them"
          onYes={() => api.makeVersions({ params: { name: version.name } }).then(setQueued)}
          onClose={() => setAsking(false)}
        >
          <p>
            This queues up to {counted(open(), "job")}: one for each chosen film that lacks this version and does not
            play as it is, as far as its budget goes. No original is changed.
          </p>
        </Question>
      </Show>
    </Card>
  );
}

function VersionFilms(props: { name: string }): JSX.Element {
  const [state, setState] = createSignal<VersionState | "">("");
  const [opened, setOpened] = createSignal<string>();
  const files = createPagedQuery((page) => {
    jobChanges();
    library();
    return api.versionFiles({ query: { version: props.name, state: state() || undefined, ...page } });
  }, "original");
  const columns: Column<VersionFile>[] = [
    {
      title: "Film",
      names: true,
      cell: (file) => <FileName path={file.original} onClick={() => setOpened(file.original)} />,
    },
    ...VERSION_COLUMNS,
  ];
  const narrow = (wanted: VersionState | ""): void => {
    files.setOffset(0);
    setState(wanted);
  };
  return (
    <>
      <div class="row">
        <Select label="State" bare value={state()} options={STATE_OPTIONS} onChange={narrow} />
      </div>
      <QueryTable
        label={`Films of ${props.name}`}
        columns={columns}
        from={files}
        empty={<p class="muted">There is no such film.</p>}
      />
      <Show when={opened()} keyed>
        {(path) => <FilePreview path={path} onClose={() => setOpened()} />}
      </Show>
    </>
  );
}
