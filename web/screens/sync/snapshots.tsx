import Camera from "lucide-solid/icons/camera";
import { createSignal, type JSX, Show } from "solid-js";
import { nameOf } from "../../../shared/base/paths/names.ts";
import type { SnapshotSummary } from "../../../shared/stack/sync/schemas.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { counted, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Badge, Card } from "../../kit/layout.tsx";
import { Empty } from "../../kit/notice.tsx";
import { type Column, PAGE_SIZE, Pager, Table } from "../../kit/table.tsx";
import { SyncReview } from "./review.tsx";

export function SnapshotsCard(): JSX.Element {
  const [offset, setOffset] = createSignal(0);
  const [chosen, setChosen] = createSignal<SnapshotSummary>();
  const snapshots = createQuery(() => api.syncSnapshots({ query: { offset: offset(), limit: PAGE_SIZE } }));
  const columns: Column<SnapshotSummary>[] = [
    { title: "Taken", names: true, cell: ({ time }) => formatTime(time) },
    {
      title: "Before",
      fit: "wide",
      cell: (row) => (
        <div>
          <div class="name">{row.before === "apply" ? `Applying ${nameOf(row.source)}` : "A rollback"}</div>
          <div class="name muted small">
            {counted(row.changes, "change")} to {row.instances.join(", ")}
          </div>
        </div>
      ),
    },
    {
      title: "Roll back",
      bare: true,
      fit: "tight",
      cell: (row) => (
        <Show when={row.inForce || row.before === "rollback"} fallback={<Badge tone="neutral">Rolled back</Badge>}>
          <Button small onClick={() => setChosen(row)}>
            Roll back
          </Button>
        </Show>
      ),
    },
  ];
  return (
    <Card
      title="Snapshots"
      about="One is saved before every write. Rolling back to one also takes back each apply since."
    >
      <Loaded from={snapshots}>
        {(page) => (
          <Show when={page().total > 0} fallback={<Empty icon={Camera} title="Nothing has been applied yet" />}>
            <Table label="Snapshots" columns={columns} rows={page().items} />
            <Pager offset={offset()} total={page().total} onMove={setOffset} />
          </Show>
        )}
      </Loaded>
      <Show when={chosen()} keyed>
        {({ id, time }) => (
          <Dialog title={`Back to ${formatTime(time)}`} onClose={() => setChosen()}>
            <SyncReview
              verb="Take back"
              ask={(body) => api.syncRollback({ params: { id }, body })}
              onWritten={snapshots.refresh}
            />
          </Dialog>
        )}
      </Show>
    </Card>
  );
}
