import { type Accessor, createEffect, createSignal, type JSX, Show } from "solid-js";
import { createStore, reconcile } from "solid-js/store";
import { Failure, Loading } from "../kit/notice.tsx";
import { PAGE_SIZE, Pager, Table, type TableProps } from "../kit/table.tsx";
import { explainOnPage } from "./explain.ts";

export type Query<Value> = {
  value: Accessor<Value | undefined>;
  error: Accessor<string | undefined>;
  refresh(): void;
  set(value: Value): void;
};

/**
 * Loads again whenever a signal that `load` read has changed. The last value stays meanwhile, and items with the same
 * `key` keep their identity, so that rows and the focus stay where they are.
 */
export function createQuery<Value>(load: () => Promise<Value>, key = "id"): Query<Value> {
  const [state, setState] = createStore<{ value?: Value }>({});
  const [error, setError] = createSignal<string>();
  const [asked, refresh] = createSignal(undefined, { equals: false });
  const set = (value?: Value): void => setState(reconcile({ value }, { key }));
  let started = 0;
  let shown = 0;
  createEffect(() => {
    asked();
    const turn = ++started;
    const show = (failure: string | undefined, value?: Value): void => {
      if (turn < shown) return;
      shown = turn;
      setError(failure);
      if (!failure) set(value);
    };
    load().then(
      (value) => show(undefined, value),
      (failure: unknown) => show(explainOnPage(failure)),
    );
  });
  return { value: () => state.value, error, refresh: () => refresh(), set };
}

type LoadedProps<Value> = { from: Query<Value>; waiting?: string; children(value: Accessor<Value>): JSX.Element };

export function Loaded<Value>(props: LoadedProps<Value>): JSX.Element {
  return (
    <>
      <Failure message={props.from.error()} onRetry={props.from.refresh} />
      <Show when={props.from.value()} fallback={!props.from.error() && <Loading>{props.waiting}</Loading>}>
        {(value) => props.children(value)}
      </Show>
    </>
  );
}

export type Page<Row> = { items: Row[]; total: number };
type PagedQuery<Value> = Query<Value> & { offset: Accessor<number>; setOffset(offset: number): void };

/** A list that is fetched a page at a time. */
export function createPagedQuery<Value>(
  load: (page: { offset: number; limit: number }) => Promise<Value>,
  key?: string,
): PagedQuery<Value> {
  const [offset, setOffset] = createSignal(0);
  return { ...createQuery(() => load({ offset: offset(), limit: PAGE_SIZE }), key), offset, setOffset };
}

export function QueryTable<Row, Value extends Page<Row>>(
  props: Omit<TableProps<Row>, "rows"> & { from: PagedQuery<Value> },
): JSX.Element {
  return (
    <Loaded from={props.from}>
      {(page) => (
        <>
          <Table {...props} rows={page().items} />
          <Pager offset={props.from.offset()} total={page().total} onMove={props.from.setOffset} />
        </>
      )}
    </Loaded>
  );
}
