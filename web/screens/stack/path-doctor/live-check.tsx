import { type JSX, Show } from "solid-js";
import type { CheckReport } from "../../../../shared/stack/path-doctor/schemas.ts";
import { action } from "../../../base/action.ts";
import { api } from "../../../base/connection/session.ts";
import { Button } from "../../../kit/button.tsx";
import { Card } from "../../../kit/layout.tsx";
import { Failure, Notice } from "../../../kit/notice.tsx";
import { badgeColumn, type Column, Table } from "../../../kit/table.tsx";
import { RoutineNote } from "../routine-note.tsx";
import { Findings } from "./findings.tsx";

const COLUMNS: Column<CheckReport["folders"][number]>[] = [
  {
    title: "Downloads",
    names: true,
    cell: ({ instance, client }) => <span class="name">{`${client}, for ${instance}`}</span>,
  },
  { title: "Saved in", cell: ({ remotePath }) => <span class="name">{remotePath}</span> },
  { title: "Looked for in", cell: ({ localPath }) => <span class="name">{localPath}</span> },
  badgeColumn("Seen", ({ isSeen }) => (isSeen ? ["good", "Seen"] : ["danger", "Not seen"])),
];

export function LiveCheck(): JSX.Element {
  const check = action(() => api.checkPaths({ query: {} }));
  return (
    <Card
      title="Your running services"
      about="What Sonarr and Radarr see of the folders that their download clients use."
      actions={
        <Button busy={check.isBusy()} onClick={check.run}>
          Check now
        </Button>
      }
    >
      <Failure message={check.error()} />
      <Show when={check.result()} keyed>
        {({ findings, failures, folders, unread }) => (
          <>
            <Show when={findings.length + failures.length === 0}>
              <Notice tone="good">No fault was found.</Notice>
            </Show>
            <Findings findings={findings} failures={failures} />
            <Table label="Download folders" columns={COLUMNS} rows={folders} />
            <Show when={unread.length > 0}>
              <p class="muted small">
                The folders of {unread.join(", ")} were not read; see <code>download_clients</code> in the config.
              </p>
            </Show>
          </>
        )}
      </Show>
      <RoutineNote name="paths" />
    </Card>
  );
}
