import { sum } from "es-toolkit";
import Layers from "lucide-solid/icons/layers";
import { createSignal, For, type JSX, Show } from "solid-js";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import { VERSION_STATES, type VersionFile, type VersionJson, type VersionState } from "../../../shared/api/versions.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import type { CustomDevice } from "../../../shared/plan/devices/device.ts";
import { action } from "../../base/action.ts";
import { jobChanges, library } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { FileName } from "../../base/file-name.tsx";
import { createPagedQuery, createQuery, Loaded, QueryTable } from "../../base/query.tsx";
import { linkTo } from "../../base/router.ts";
import { onPage } from "../../base/wording.ts";
import { formatNumber } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Shares, Stats } from "../../kit/charts.tsx";
import { Select } from "../../kit/fields.tsx";
import { Card, Disclosure } from "../../kit/layout.tsx";
import { Empty, Failure, Notice } from "../../kit/notice.tsx";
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
  const make = action(() => api.makeVersions({ params: { name: version.name } }));
  const films = (): number => sum(Object.values(version.films));
  const button = (
    <Button look="primary" busy={make.isBusy()} disabled={version.films.wanted === 0} onClick={make.run}>
      Make the missing ones ({formatNumber(version.films.wanted)})
    </Button>
  );
  return (
    <Card title={version.name} about={<span class="name">{aboutVersion(version, props.custom)}</span>} actions={button}>
      <Show when={version.problem}>{(problem) => <Notice tone="warning">{onPage(problem())}</Notice>}</Show>
      <Failure message={make.error()} />
      <Show when={make.result()}>{(queued) => <QueuedNotice of={queued()} />}</Show>
      <Shares
        large
        parts={VERSION_STATES.map((state) => ({ share: version.films[state] / films(), tone: STATES[state].tone }))}
      />
      <Stats
        stats={VERSION_STATES.map((state) => ({ ...STATES[state], figure: formatNumber(version.films[state]) }))}
      />
      <div class="stack tight">
        <p class="muted">
          Its files take {formatBytes(version.bytes)}
          {version.maxSize === null ? ", and it has no budget." : ` of its budget of ${formatBytes(version.maxSize)}.`}
        </p>
        <Show when={version.maxSize}>
          {(budget) => <Shares parts={[{ share: Math.min(version.bytes / budget(), 1), tone: "info" }]} />}
        </Show>
      </div>
      <Disclosure title="Its films">
        <VersionFilms name={version.name} />
      </Disclosure>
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
