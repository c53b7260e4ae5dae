import { For, type JSX, Show } from "solid-js";
import type { ChangeReport, InstanceReport, SyncReport } from "../../../shared/stack/sync/schemas.ts";
import { outcomeText, subjectText, valueText } from "../../../shared/stack/sync/words.ts";
import { fieldOnPage } from "../../base/wording.ts";
import { capitalised, counted } from "../../base/words.ts";
import { Disclosure, TextLines } from "../../kit/layout.tsx";
import { Failure, Notice } from "../../kit/notice.tsx";
import { badgeColumn, type Column, PagedTable } from "../../kit/table.tsx";
import type { Tone } from "../../kit/tone.ts";

const ACTIONS: Record<ChangeReport["action"], Tone> = { create: "good", update: "accent", delete: "warning" };
const FIELDS_SHOWN = 4;

function ChangedFields(props: { change: ChangeReport }): JSX.Element {
  const { fields, action } = props.change;
  const list = (): JSX.Element => (
    <div class="small">
      <For each={fields}>
        {({ field, from, to }) => (
          <div class="name">
            <span class="muted">{field}: </span>
            {action === "create" ? "" : `${valueText(from)} → `}
            {valueText(to)}
          </div>
        )}
      </For>
    </div>
  );
  return fields.length > FIELDS_SHOWN ? (
    <Disclosure title={counted(fields.length, "field")}>{list()}</Disclosure>
  ) : (
    list()
  );
}

const COLUMNS: Column<ChangeReport>[] = [
  { title: "Item", names: true, cell: (change) => <div class="name">{capitalised(subjectText(change))}</div> },
  badgeColumn("Change", ({ action, status }) => {
    if (status === "failed") return ["danger", "Failed"];
    if (status === "skipped") return ["neutral", "Not tried"];
    return [ACTIONS[action], capitalised(status === "done" ? `${action}d` : action)];
  }),
  { title: "Fields", fit: "wide", cell: (change) => <ChangedFields change={change} /> },
];

function Notes(props: { notes: string[] }): JSX.Element {
  return (
    <Show when={props.notes.length > 0}>
      <Notice tone="warning">
        <TextLines of={props.notes} />
      </Notice>
    </Show>
  );
}

function InstanceChanges(props: { report: InstanceReport }): JSX.Element {
  const { instance, changes, notes, error, errorParts } = props.report;
  return (
    <div class="stack snug">
      <h3 class="name" aria-live="polite">
        {instance}: {outcomeText(props.report)}
      </h3>
      <Failure message={fieldOnPage(error, errorParts)} />
      <Notes notes={notes} />
      <PagedTable label={`Changes to ${instance}`} columns={COLUMNS} rows={changes} />
    </div>
  );
}

export function Changes(props: { report: SyncReport }): JSX.Element {
  return (
    <>
      <Notes notes={props.report.notes} />
      <For each={props.report.instances}>{(report) => <InstanceChanges report={report} />}</For>
    </>
  );
}
