import { For, type JSX, Show } from "solid-js";
import { formatBytes } from "../../../../shared/base/text/units.ts";
import type { RuleOutcome } from "../../../../shared/stack/rules/model.ts";
import type { ConditionReport, ItemReport, RulesReport } from "../../../../shared/stack/rules/schemas.ts";
import {
  conditionText,
  fateText,
  flagsOf,
  lossText,
  OUTCOME_WORDS,
  rulesSummary,
} from "../../../../shared/stack/rules/words.ts";
import { fieldOnPage } from "../../../base/wording.ts";
import { capitalised, dotted, formatNumber } from "../../../base/words.ts";
import { Badge, Disclosure, TextLines } from "../../../kit/layout.tsx";
import { Failure, Notice } from "../../../kit/notice.tsx";
import { type Column, PagedTable, Table } from "../../../kit/table.tsx";
import type { Tone } from "../../../kit/tone.ts";

const OUTCOME_TONES: Record<RuleOutcome, Tone> = {
  yes: "good",
  "by-null": "warning",
  partly: "warning",
  unknown: "warning",
  no: "neutral",
};

function toneOf({ action, status }: ItemReport): Tone {
  if (status === "failed" || (status === "planned" && action === "delete")) return "danger";
  if (status === "done" || action === "keep") return "good";
  if (status === "planned") return "accent";
  return status === "held" ? "warning" : "neutral";
}

/** The lines of one group, each with those that are nested in it. */
function Conditions(props: { lines: ConditionReport[] }): JSX.Element {
  const { lines } = props;
  const starts = lines.flatMap(({ depth }, at) => (depth === lines[0]?.depth ? at : []));
  const parts = starts.map((start, at) => lines.slice(start, starts[at + 1]));
  return (
    <ul class="bullets">
      <For each={parts}>
        {([line, ...nested]) =>
          line && (
            <li class="name">
              {conditionText(line)} <Badge tone={OUTCOME_TONES[line.outcome]}>{OUTCOME_WORDS[line.outcome]}</Badge>
              <Show when={nested.length > 0}>
                <Conditions lines={nested} />
              </Show>
            </li>
          )
        }
      </For>
    </ul>
  );
}

function Why(props: { item: ItemReport }): JSX.Element {
  const { reason, reasonParts, files, rules } = props.item;
  return (
    <div class="stack tight small">
      <Show when={lossText(props.item)}>{(text) => <strong>{text()}</strong>}</Show>
      <Show when={reason}>
        <p class="name">{fieldOnPage(reason, reasonParts)}</p>
      </Show>
      <For each={files}>{(file) => <p class="name muted">{file}</p>}</For>
      <For each={rules}>
        {({ name, action, outcome, conditions }) => (
          <div>
            <p class="name">
              <strong>{name}</strong> ({action}) {OUTCOME_WORDS[outcome]}
            </p>
            <Conditions lines={conditions} />
          </div>
        )}
      </For>
    </div>
  );
}

const ITEM_COLUMNS: Column<ItemReport>[] = [
  {
    title: "Item",
    names: true,
    cell: ({ title, instance, bytes }) => (
      <TextLines of={[title]} notes={[dotted(instance, bytes > 0 && formatBytes(bytes))]} />
    ),
  },
  {
    title: "Outcome",
    cell: (item) => (
      <div class="row">
        <Badge tone={toneOf(item)}>{capitalised(fateText(item))}</Badge>
        <For each={flagsOf(item)}>{(flag) => <Badge tone="warning">{capitalised(flag)}</Badge>}</For>
      </div>
    ),
  },
  { title: "Why", fit: "wide", cell: (item) => <Why item={item} /> },
];

const RULE_COLUMNS: Column<RulesReport["rules"][number]>[] = [
  { title: "Rule", names: true, cell: ({ name }) => <div class="name">{name}</div> },
  { title: "Action", cell: ({ action, target }) => `${capitalised(action)} in ${capitalised(target)}` },
  { title: "Matched", fit: "tight", cell: ({ matched }) => formatNumber(matched) },
  { title: "Undecided", fit: "tight", cell: ({ undecided }) => formatNumber(undecided) },
];

export function RulesReportView(props: { report: RulesReport }): JSX.Element {
  const { items, rules, notes, refusal, error, errorParts } = props.report;
  return (
    <>
      <h3 aria-live="polite">{rulesSummary(props.report)}</h3>
      <Failure message={error && `${fieldOnPage(error, errorParts)} The run stopped there.`} />
      <For each={[...(refusal ? [refusal] : []), ...notes]}>
        {(note) => (
          <Notice tone={note === refusal ? "warning" : "info"}>
            <div class="name">{note}</div>
          </Notice>
        )}
      </For>
      <Disclosure title="What each rule matches">
        <Table label="Rules" columns={RULE_COLUMNS} rows={rules} />
      </Disclosure>
      <PagedTable label="Items" columns={ITEM_COLUMNS} rows={items} />
    </>
  );
}
