import ScrollText from "lucide-solid/icons/scroll-text";
import type { JSX } from "solid-js";
import type { AuditRecord } from "../../../shared/api/stack.ts";
import { api } from "../../base/connection/session.ts";
import { createPagedQuery, QueryTable } from "../../base/query.tsx";
import { capitalised, dotted, formatTime } from "../../base/words.ts";
import { Card, TextLines } from "../../kit/layout.tsx";
import { Empty } from "../../kit/notice.tsx";
import { badgeColumn, type Column } from "../../kit/table.tsx";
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
      <TextLines
        of={[`${capitalised(row.action)}: ${row.subject}`]}
        notes={[dotted(row.tool, row.instance, row.actor, row.error)]}
      />
    ),
  },
  badgeColumn("Outcome", ({ outcome }) => [TONES[outcome], capitalised(outcome)]),
];

export function AuditCard(): JSX.Element {
  const records = createPagedQuery((query) => api.auditLog({ query }));
  const empty = <Empty icon={ScrollText} title="Nothing has been changed yet" />;
  return (
    <Card title="Audit log" about="Each change that upkeep made to your stack, and each call of an MCP client.">
      <QueryTable label="Audit log" columns={COLUMNS} from={records} empty={empty} />
    </Card>
  );
}
