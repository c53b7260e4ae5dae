import { createSignal, type JSX, Show } from "solid-js";
import { folderOf, nameOf } from "../../../../shared/base/paths/names.ts";
import {
  type ChoreLine,
  type ChoreReport,
  type ChoreStatus,
  pathFrom,
  STATUS_WORDS,
  totalsText,
} from "../../../../shared/convert/tidy/report.ts";
import { linkTo } from "../../../base/router.ts";
import { fieldOnPage } from "../../../base/wording.ts";
import { capitalised } from "../../../base/words.ts";
import { Button } from "../../../kit/button.tsx";
import { Badge } from "../../../kit/layout.tsx";
import { Notice } from "../../../kit/notice.tsx";
import { type Column, PAGE_SIZE, Pager, Table } from "../../../kit/table.tsx";
import type { Tone } from "../../../kit/tone.ts";

/** In the order shown: what needs a person comes first. */
const TONES: Record<ChoreStatus, Tone> = {
  failed: "danger",
  unmatched: "warning",
  uncertain: "warning",
  planned: "accent",
  queued: "info",
  done: "good",
  found: "good",
  skipped: "neutral",
};
const ORDER = Object.keys(TONES);

export function ReportView(props: { label: string; report: ChoreReport }): JSX.Element {
  const { chore, path, dryRun, items } = props.report;
  const rows = items.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
  const [offset, setOffset] = createSignal(0);
  const columns: Column<ChoreLine>[] = [
    {
      title: "File",
      names: true,
      cell: ({ file }) => (
        <div>
          <div class="name">{nameOf(file)}</div>
          <div class="name muted small">{pathFrom(folderOf(path), folderOf(file))}</div>
        </div>
      ),
    },
    {
      title: "Status",
      fit: "tight",
      cell: ({ status }) => <Badge tone={TONES[status]}>{capitalised(STATUS_WORDS[status])}</Badge>,
    },
    {
      title: chore === "parts" ? "Folder" : "Result",
      fit: "wide",
      cell: ({ output, message, parts }) => (
        <div>
          <div class="name">{output && (chore === "parts" ? pathFrom(path, output) : nameOf(output))}</div>
          <div class="name muted small">{fieldOnPage(message, parts)}</div>
        </div>
      ),
    },
  ];
  const toQueue = (
    <Show when={items.some(({ job }) => job)}>
      <Button small href={linkTo("queue")}>
        Show the queue
      </Button>
    </Show>
  );
  return (
    <>
      <Notice tone="info" actions={toQueue}>
        {totalsText(props.report)} {dryRun && "Nothing has changed yet."}
      </Notice>
      <Table label={props.label} columns={columns} rows={rows.slice(offset(), offset() + PAGE_SIZE)} />
      <Pager offset={offset()} total={rows.length} onMove={setOffset} />
    </>
  );
}
