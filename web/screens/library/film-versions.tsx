import { type JSX, Show } from "solid-js";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import type { VersionFile } from "../../../shared/api/versions.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { namesUnder } from "../../../shared/base/paths/path-map.ts";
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
  const original = props.path;
  const files = createQuery(async () => {
    jobChanges();
    const query = { limit: LARGEST_PAGE };
    const [all, own] = await Promise.all([
      api.versions({ query }),
      api.versionFiles({ query: { original, ...query } }),
    ]);
    const unasked = {
      original,
      state: "left-out" as const,
      path: null,
      bytes: 0,
      reason: { message: "Nobody has asked for it." },
    };
    return all.items
      .filter(({ libraries }) => libraries.some((root) => namesUnder(root, original)))
      .map(({ name }) => own.items.find(({ version }) => version === name) ?? { ...unasked, version: name });
  }, "version");
  return (
    <>
      <Failure message={files.error()} onRetry={files.refresh} />
      <Show when={files.value()?.length}>
        <h3>Its versions</h3>
        <Table label="Its versions" columns={COLUMNS} rows={files.value() ?? []} />
      </Show>
    </>
  );
}
