import ChevronLeft from "lucide-solid/icons/chevron-left";
import ChevronRight from "lucide-solid/icons/chevron-right";
import { createEffect, createSignal, For, type JSX, Show } from "solid-js";
import { Dynamic } from "solid-js/web";
import { Button } from "./button.tsx";
import { Badge } from "./layout.tsx";
import type { Tone } from "./tone.ts";

export type Column<Row> = {
  title: string;
  /** The title is only read out. */
  bare?: boolean;
  /** Its cells name their rows. */
  names?: boolean;
  fit?: "tight" | "wide" | "mark";
  cell(row: Row): JSX.Element;
};

export const badgeColumn = <Row,>(title: string, badge: (row: Row) => [Tone, string]): Column<Row> => ({
  title,
  fit: "tight",
  cell: (row) => <Badge tone={badge(row)[0]}>{badge(row)[1]}</Badge>,
});

export type TableProps<Row> = {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  /** On a narrow screen it scrolls sideways, where other tables stack their cells. */
  grid?: boolean;
  /** Stands in for a table without rows. */
  empty?: JSX.Element;
};

export function Table<Row>(props: TableProps<Row>): JSX.Element {
  return (
    <Show when={props.rows.length > 0} fallback={props.empty}>
      <div class="table-frame" tabindex={props.grid ? 0 : undefined}>
        <table class="table" aria-label={props.label} data-grid={props.grid || undefined}>
          <thead>
            <tr>
              <For each={props.columns}>
                {(column) => (
                  <th scope="col" data-fit={column.fit}>
                    <span classList={{ unseen: column.bare }}>{column.title}</span>
                  </th>
                )}
              </For>
            </tr>
          </thead>
          <tbody>
            <For each={props.rows}>
              {(row) => (
                <tr>
                  <For each={props.columns}>
                    {(column) => (
                      <Dynamic
                        component={column.names ? "th" : "td"}
                        scope={column.names ? "row" : undefined}
                        data-fit={column.fit}
                      >
                        {column.cell(row)}
                      </Dynamic>
                    )}
                  </For>
                </tr>
              )}
            </For>
          </tbody>
        </table>
      </div>
    </Show>
  );
}

export const PAGE_SIZE = 50;

export function PagedTable<Row>(props: TableProps<Row>): JSX.Element {
  const [offset, setOffset] = createSignal(0);
  return (
    <>
      <Table {...props} rows={props.rows.slice(offset(), offset() + PAGE_SIZE)} />
      <Pager offset={offset()} total={props.rows.length} onMove={setOffset} />
    </>
  );
}

export function Pager(props: { offset: number; total: number; onMove(offset: number): void }): JSX.Element {
  const end = (): number => Math.min(props.offset + PAGE_SIZE, props.total);
  // A list that shrinks must not leave the reader beyond its end.
  createEffect(() => props.offset > 0 && props.offset >= props.total && props.onMove(props.offset - PAGE_SIZE));
  return (
    <Show when={props.total > PAGE_SIZE}>
      <div class="row spread">
        <span class="muted small" role="status">
          {props.offset + 1}–{end()} of {props.total.toLocaleString("en")}
        </span>
        <div class="row">
          <Button
            icon={ChevronLeft}
            label="Previous page"
            small
            disabled={props.offset === 0}
            onClick={() => props.onMove(props.offset - PAGE_SIZE)}
          />
          <Button
            icon={ChevronRight}
            label="Next page"
            small
            disabled={end() >= props.total}
            onClick={() => props.onMove(end())}
          />
        </div>
      </div>
    </Show>
  );
}
