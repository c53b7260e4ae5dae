import type { JSX } from "solid-js";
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
import { TextLines } from "../../../kit/layout.tsx";
import { Notice } from "../../../kit/notice.tsx";
import { badgeColumn, type Column, PagedTable } from "../../../kit/table.tsx";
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

export function ChoreReportView(props: { label: string; report: ChoreReport }): JSX.Element {
  const { chore, path, dryRun, items } = props.report;
  const rows = items.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
  const columns: Column<ChoreLine>[] = [
    {
      title: "File",
      names: true,
      cell: ({ file }) => <TextLines of={[nameOf(file)]} notes={[pathFrom(folderOf(path), folderOf(file))]} />,
    },
    badgeColumn("Status", ({ status }) => [TONES[status], capitalised(STATUS_WORDS[status])]),
    {
      title: chore === "parts" ? "Folder" : "Result",
      fit: "wide",
      cell: ({ output, message, parts }) => (
        <TextLines
          of={[output && (chore === "parts" ? pathFrom(path, output) : nameOf(output))]}
          notes={[fieldOnPage(message, parts)]}
        />
      ),
    },
  ];
  return (
    <>
      <Notice tone="info" button={items.some(({ job }) => job) && { text: "Show the queue", href: linkTo("queue") }}>
        {totalsText(props.report)} {dryRun && "Nothing has changed yet."}
      </Notice>
      <PagedTable label={props.label} columns={columns} rows={rows} />
    </>
  );
}
