import { type JSX, Show } from "solid-js";
import type { VersionFile } from "../../../shared/api/versions.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { action } from "../../base/action.ts";
import { jobChanges } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery } from "../../base/query.tsx";
import { goTo } from "../../base/router.ts";
import { onPage } from "../../base/wording.ts";
import { sentence } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { TextLines } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import { badgeColumn, type Column, Table } from "../../kit/table.tsx";
import { STATES } from "../../settings/versions/words.ts";

function MakeButton(props: { file: VersionFile }): JSX.Element {
  const { version, original } = props.file;
  const make = action(() => api.addJob({ body: { path: original, version } }).then(() => goTo("queue")));
  return (
    <Show when={props.file.state !== "made" && props.file.state !== "plays"}>
      <Button
        label={`Make the version ${version} of ${nameOf(original)}`}
        small
        busy={make.isBusy()}
        onClick={make.run}
      >
        Make
      </Button>
      <Failure message={make.error()} />
    </Show>
  );
}

/** Those that follow the column which names the version or the film. */
export const VERSION_COLUMNS: Column<VersionFile>[] = [
  badgeColumn("State", ({ state }) => [STATES[state].tone, STATES[state].label]),
  {
    title: "Where and why",
    fit: "wide",
    cell: (file) => <TextLines notes={[file.reason && sentence(onPage(file.reason)), file.path]} />,
  },
  {
    title: "Size",
    fit: "tight",
    cell: (file) => file.bytes > 0 && <span class="figures small">{formatBytes(file.bytes)}</span>,
  },
  { title: "Actions", bare: true, fit: "tight", cell: (file) => <MakeButton file={file} /> },
];

const COLUMNS: Column<VersionFile>[] = [
  { title: "Version", names: true, cell: (file) => <span class="name">{file.version}</span> },
  ...VERSION_COLUMNS,
];

/** Shows nothing where no version is for the film's library. */
export function FilmVersions(props: { path: string }): JSX.Element {
  const files = createQuery(() => {
    jobChanges();
    return api.versionFiles({ query: { original: props.path } });
  }, "version");
  return (
    <>
      <Failure message={files.error()} onRetry={files.refresh} />
      <Show when={files.value()?.total}>
        <h3>Its versions</h3>
        <Table label="Its versions" columns={COLUMNS} rows={files.value()?.items ?? []} />
      </Show>
    </>
  );
}
