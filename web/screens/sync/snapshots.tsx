import Camera from "lucide-solid/icons/camera";
import { createSignal, type JSX, Show } from "solid-js";
import { nameOf } from "../../../shared/base/paths/names.ts";
import type { SnapshotSummary } from "../../../shared/stack/sync/schemas.ts";
import { api } from "../../base/connection/session.ts";
import { createPagedQuery, QueryTable } from "../../base/query.tsx";
import { counted, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Badge, Card, TextLines } from "../../kit/layout.tsx";
import { Empty } from "../../kit/notice.tsx";
import type { Column } from "../../kit/table.tsx";
import { SyncReview } from "./review.tsx";

export function SnapshotsCard(): JSX.Element {
  const [chosen, setChosen] = createSignal<SnapshotSummary>();
  const snapshots = createPagedQuery((query) => api.syncSnapshots({ query }));
  const empty = <Empty icon={Camera} title="Nothing has been applied yet" />;
  const columns: Column<SnapshotSummary>[] = [
    { title: "Taken", names: true, cell: ({ time }) => formatTime(time) },
    {
      title: "Before",
      fit: "wide",
      cell: (row) => (
        <TextLines
          of={[row.before === "apply" ? `Applying ${nameOf(row.source)}` : "A rollback"]}
          notes={[`${counted(row.changes, "change")} to ${row.instances.join(", ")}`]}
        />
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
      <QueryTable label="Snapshots" columns={columns} from={snapshots} empty={empty} />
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
