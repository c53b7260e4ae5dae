import { type Accessor, createSignal } from "solid-js";
import { toast } from "../kit/notice.tsx";
import { explain } from "./explain.ts";

export type Action<Result> = {
  run(): Promise<void>;
  isBusy: Accessor<boolean>;
  result: Accessor<Result | undefined>;
  error: Accessor<string | undefined>;
};

/** What a button starts, with its outcome for showing beside the button. */
export function action<Result>(work: () => Promise<Result>): Action<Result> {
  const [state, setState] = createSignal<{ isBusy?: boolean; result?: Result; error?: string }>({});
  return {
    async run() {
      if (state().isBusy) return;
      setState({ isBusy: true });
      try {
        setState({ result: await work() });
      } catch (error) {
        setState({ error: explain(error) });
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
    (error: unknown) => toast(explain(error), "danger"),
  );
}
