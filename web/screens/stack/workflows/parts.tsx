import { createSignal, For, type JSX, Show } from "solid-js";
import type { Finding, JanitorReport } from "../../../../shared/stack/workflows/schemas.ts";
import { STATUS_TEXTS } from "../../../../shared/stack/workflows/words.ts";
import { capitalised } from "../../../base/words.ts";
import { Badge } from "../../../kit/layout.tsx";
import { Notice } from "../../../kit/notice.tsx";
import { type Column, PAGE_SIZE, Pager, Table } from "../../../kit/table.tsx";
import type { Tone } from "../../../kit/tone.ts";

const TONES: Record<Finding["status"], Tone> = {
  planned: "accent",
  reported: "warning",
  waiting: "neutral",
  "over-limit": "neutral",
  done: "good",
  gone: "neutral",
  failed: "danger",
  skipped: "neutral",
};

export const STATUS_COLUMN: Column<Pick<Finding, "status">> = {
  title: "Status",
  fit: "tight",
  cell: ({ status }) => <Badge tone={TONES[status]}>{capitalised(STATUS_TEXTS[status])}</Badge>,
};

export const plannedKeys = (items: readonly Pick<Finding, "key" | "status">[]): string[] =>
  items.filter(({ status }) => status === "planned").map(({ key }) => key);

export function TextLines(props: { of: readonly (string | undefined)[]; muted?: boolean }): JSX.Element {
  return (
    <For each={props.of.filter(Boolean)}>
      {(line) => (
        <div class="name" classList={{ muted: props.muted, small: props.muted }}>
          {line}
        </div>
      )}
    </For>
  );
}

export function ReportSummary(props: { report: Pick<JanitorReport, "summary" | "ok" | "notes"> }): JSX.Element {
  return (
    <Notice tone={props.report.ok ? "info" : "danger"}>
      <TextLines of={[props.report.summary, ...props.report.notes]} />
    </Notice>
  );
}

export function PagedTable<Row>(props: { label: string; columns: Column<Row>[]; rows: Row[] }): JSX.Element {
  const [offset, setOffset] = createSignal(0);
  return (
    <Show when={props.rows.length > 0}>
      <Table label={props.label} columns={props.columns} rows={props.rows.slice(offset(), offset() + PAGE_SIZE)} />
      <Pager offset={offset()} total={props.rows.length} onMove={setOffset} />
    </Show>
  );
}
