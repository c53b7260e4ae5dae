import { type JSX, Show } from "solid-js";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { announce } from "../../base/action.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { formatTime } from "../../base/words.ts";
import { removeStored, type StoredWork, storedWork } from "../../engines/storage/work-folders.ts";
import { Button } from "../../kit/button.tsx";
import { Card } from "../../kit/layout.tsx";
import { type Column, Table } from "../../kit/table.tsx";

function stateOf({ isInUse, keptUntil }: StoredWork): string {
  if (isInUse) return "In use by an open tab";
  return keptUntil > Date.now() ? `Kept for its download until ${formatTime(keptUntil)}` : "Left over";
}

export function StoredResultsCard(): JSX.Element {
  const stored = createQuery(storedWork, "name");
  const columns: Column<StoredWork>[] = [
    { title: "Started", names: true, cell: ({ started }) => formatTime(started) },
    { title: "Size", cell: ({ bytes }) => formatBytes(bytes) },
    { title: "State", cell: stateOf },
    {
      title: "Action",
      fit: "tight",
      cell: (work) => (
        <Show when={!work.isInUse}>
          <Button small onClick={() => announce(removeStored(work).finally(stored.refresh))}>
            Delete now
          </Button>
        </Show>
      ),
    },
  ];
  return (
    <Card
      title="Results in this browser"
      about="A result is stored until its card is removed or its tab is closed. One that you saved stays a while longer, since deleting it would break a download that is still running."
    >
      <Loaded from={stored}>
        {(rows) => (
          <Show when={rows().length > 0} fallback={<p class="muted">None is stored.</p>}>
            <Table label="Stored results" columns={columns} rows={rows()} />
          </Show>
        )}
      </Loaded>
    </Card>
  );
}
