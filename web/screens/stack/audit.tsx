import ScrollText from "lucide-solid/icons/scroll-text";
import { createSignal, type JSX, Show } from "solid-js";
import type { AuditRecord } from "../../../shared/api/stack.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { capitalised, formatTime } from "../../base/words.ts";
import { Badge, Card } from "../../kit/layout.tsx";
import { Empty } from "../../kit/notice.tsx";
import { type Column, PAGE_SIZE, Pager, Table } from "../../kit/table.tsx";
import type { Tone } from "../../kit/tone.ts";

const TONES: Record<AuditRecord["outcome"], Tone> = {
  started: "warning",
  done: "good",
  failed: "danger",
  refused: "danger",
};

const COLUMNS: Column<AuditRecord>[] = [
  { title: "When", names: true, cell: ({ time }) => formatTime(time) },
  {
    title: "What",
    fit: "wide",
    cell: (row) => (
      <div>
        <div class="name">
          {capitalised(row.action)}: {row.subject}
        </div>
        <div class="name muted small">{[row.tool, row.instance, row.actor, row.error].filter(Boolean).join(" · ")}</div>
      </div>
    ),
  },
  {
    title: "Outcome",
    fit: "tight",
    cell: ({ outcome }) => <Badge tone={TONES[outcome]}>{capitalised(outcome)}</Badge>,
  },
];

export function AuditCard(): JSX.Element {
  const [offset, setOffset] = createSignal(0);
  const records = createQuery(() => api.auditLog({ query: { offset: offset(), limit: PAGE_SIZE } }));
  return (
    <Card title="Audit log" about="Each change that upkeep made to your stack, and each call of an MCP client.">
      <Loaded from={records}>
        {(page) => (
          <Show when={page().total > 0} fallback={<Empty icon={ScrollText} title="Nothing has been changed yet" />}>
            <Table label="Audit log" columns={COLUMNS} rows={page().items} />
            <Pager offset={offset()} total={page().total} onMove={setOffset} />
          </Show>
        )}
      </Loaded>
    </Card>
  );
}
