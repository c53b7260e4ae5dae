import SearchX from "lucide-solid/icons/search-x";
import Wrench from "lucide-solid/icons/wrench";
import { createEffect, createSignal, type JSX, on, Show } from "solid-js";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { isWork, PLAN_ACTIONS } from "../../../shared/plan/planner/plan.ts";
import { LOSS_KINDS } from "../../../shared/plan/settings/loss-kinds.ts";
import type { Charts } from "../../../shared/plan/survey/totals.ts";
import { FileName } from "../../base/file-name.tsx";
import { createPagedQuery, QueryTable } from "../../base/query.tsx";
import { formatNumber } from "../../base/words.ts";
import { Button, RemoveButton } from "../../kit/button.tsx";
import { Checkbox, Select, TextField } from "../../kit/fields.tsx";
import { Badge, Card } from "../../kit/layout.tsx";
import { Empty } from "../../kit/notice.tsx";
import type { Column } from "../../kit/table.tsx";
import { ACTIONS, ActionBadge } from "../../plan/actions.tsx";
import { lossLabel } from "../../plan/losses.tsx";
import { lossColumn } from "./loss-column.tsx";
import { FilePreview } from "./preview.tsx";
import { isTrying, surveyor, surveys } from "./surveyor.ts";
import { WorkPreview } from "./work-preview.tsx";
import type { FileRow, Filter } from "./worker.ts";

const ACTION_OPTIONS = [
  { value: "" as const, label: "Any" },
  ...PLAN_ACTIONS.map((value) => ({ value, label: ACTIONS[value].label })),
];

const LOSS_OPTIONS = [
  { value: "" as const, label: "Any or none" },
  ...LOSS_KINDS.map((value) => ({ value, label: lossLabel(value) })),
];

export function Files(props: {
  filter: Filter;
  devices: Charts["devices"];
  onFilter(change: Partial<Filter>): void;
}): JSX.Element {
  const [selected, setSelected] = createSignal<string[]>([]);
  const [opened, setOpened] = createSignal<string>();
  const [fixing, setFixing] = createSignal<Filter | string[]>();
  const listing = createPagedQuery((page) => {
    surveys();
    return surveyor.list(props.filter, page);
  }, "path");
  createEffect(
    on(
      () => props.filter,
      () => listing.setOffset(0),
    ),
  );
  const fixable = (): number =>
    PLAN_ACTIONS.filter(isWork).reduce((sum, action) => sum + (listing.value()?.totals.actions[action] ?? 0), 0);
  const picked = (): string | undefined => {
    const { cause, device } = props.filter;
    return device ? `Does not play on ${props.devices.find(({ id }) => id === device)?.name ?? device}` : cause;
  };

  const columns: Column<FileRow>[] = [
    {
      title: "Select",
      bare: true,
      fit: "tight",
      cell: (row) => (
        <Checkbox
          label={`Select ${nameOf(row.path)}`}
          bare
          disabled={!isWork(row.action) && row.toAllow.length === 0}
          checked={selected().includes(row.path)}
          onChange={(wanted) =>
            setSelected((all) => [...all.filter((path) => path !== row.path), ...(wanted ? [row.path] : [])])
          }
        />
      ),
    },
    { title: "File", names: true, cell: (row) => <FileName path={row.path} onClick={() => setOpened(row.path)} /> },
    lossColumn,
    { title: "Plan", fit: "tight", cell: (row) => <ActionBadge action={row.action} /> },
    { title: "Why", cell: (row) => row.causes.length > 0 && <span class="muted small">{row.causes.join(", ")}</span> },
    { title: "Size", fit: "tight", cell: (row) => <span class="figures small">{formatBytes(row.size)}</span> },
  ];
  const actions = (
    <>
      <Show when={selected().length > 0}>
        <Button disabled={isTrying()} onClick={() => setFixing(selected())}>
          Fix {formatNumber(selected().length)} selected…
        </Button>
      </Show>
      <Button
        look="primary"
        icon={Wrench}
        disabled={isTrying() || (fixable() === 0 && !listing.value()?.totals.awaitingConsent)}
        onClick={() => setFixing(props.filter)}
      >
        Fix all ({formatNumber(fixable())})…
      </Button>
    </>
  );
  return (
    <div id="files">
      <Card title="Files" actions={actions}>
        <div class="row bottom">
          <div class="grow">
            <TextField
              label="Search"
              type="search"
              value={props.filter.search}
              onInput={(search) => props.onFilter({ search })}
            />
          </div>
          <Select
            label="Plan"
            value={props.filter.action}
            options={ACTION_OPTIONS}
            onChange={(action) => props.onFilter({ action })}
          />
          <Select
            label="Loses"
            value={props.filter.loss}
            options={LOSS_OPTIONS}
            onChange={(loss) => props.onFilter({ loss })}
          />
        </div>
        <Show when={picked()}>
          <Badge tone="accent">
            {picked()}
            <RemoveButton label="Remove this filter" onClick={() => props.onFilter({ cause: "", device: "" })} />
          </Badge>
        </Show>
        <QueryTable
          label="Files"
          columns={columns}
          from={listing}
          empty={<Empty icon={SearchX} title="No file matches" />}
        />
      </Card>
      <Show when={opened()} keyed>
        {(path) => <FilePreview path={path} onClose={() => setOpened()} />}
      </Show>
      <Show when={fixing()} keyed>
        {(among) => <WorkPreview among={among} onQueued={() => setSelected([])} onClose={() => setFixing()} />}
      </Show>
    </div>
  );
}
