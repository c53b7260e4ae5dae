import { type Accessor, createEffect, createSignal, type JSX, Show } from "solid-js";
import { createStore, reconcile } from "solid-js/store";
import { Button } from "../kit/button.tsx";
import { Loading, Notice } from "../kit/notice.tsx";
import { explain } from "./explain.ts";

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
      (failure: unknown) => show(explain(failure)),
    );
  });
  return { value: () => state.value, error, refresh: () => refresh(), set };
}

type LoadedProps<Value> = { from: Query<Value>; waiting?: string; children(value: Accessor<Value>): JSX.Element };

export function Loaded<Value>(props: LoadedProps<Value>): JSX.Element {
  const again = (
    <Button small onClick={() => props.from.refresh()}>
      Try again
    </Button>
  );
  return (
    <>
      <Show when={props.from.error()}>
        <Notice tone="danger" actions={again}>
          {props.from.error()}
        </Notice>
      </Show>
      <Show when={props.from.value()} fallback={!props.from.error() && <Loading>{props.waiting}</Loading>}>
        {(value) => props.children(value)}
      </Show>
    </>
  );
}
