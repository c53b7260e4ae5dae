import { type Accessor, createSignal } from "solid-js";
import { toast } from "../kit/notice.tsx";
import { explainOnPage } from "./explain.ts";

export type Action<Result, Args extends unknown[] = []> = {
  run(...args: Args): Promise<void>;
  isBusy: Accessor<boolean>;
  result: Accessor<Result | undefined>;
  error: Accessor<string | undefined>;
};

/** What a button starts, with its outcome for showing beside the button. */
export function action<Result, Args extends unknown[]>(work: (...args: Args) => Promise<Result>): Action<Result, Args> {
  const [state, setState] = createSignal<{ isBusy?: boolean; result?: Result; error?: string }>({});
  return {
    async run(...args) {
      if (state().isBusy) return;
      setState({ isBusy: true });
      try {
        setState({ result: await work(...args) });
      } catch (error) {
        setState({ error: explainOnPage(error) });
      }
    },
    isBusy: () => state().isBusy === true,
    result: () => state().result,
    error: () => state().error,
  };
}

/** For a button that may be gone by the time its work ends. */
export function announce(work: Promise<unknown>, done?: string): Promise<void> {
  return work.then(
    () => void (done && toast(done)),
    (error: unknown) => toast(explainOnPage(error), "danger"),
  );
}
