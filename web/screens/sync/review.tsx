import { createSignal, type JSX, onMount, Show } from "solid-js";
import type { SyncReport } from "../../../shared/stack/sync/schemas.ts";
import { explain } from "../../base/explain.ts";
import { counted } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Failure, Loading } from "../../kit/notice.tsx";
import { Changes } from "./changes.tsx";

type ReviewProps = {
  ask(body: { dryRun: boolean; digest?: string }): Promise<SyncReport>;
  /** For the button, which adds the number of changes. */
  verb: string;
  onWritten?(): void;
};

type State = { busy?: "look" | "write"; report?: SyncReport; error?: string };

/** Shows what would change, and has exactly that carried out. */
export function SyncReview(props: ReviewProps): JSX.Element {
  const [state, setState] = createSignal<State>({});
  async function start(digest?: string): Promise<void> {
    const own = setState({ busy: digest ? "write" : "look" });
    const next = await props.ask({ dryRun: !digest, digest }).then(
      (report): State => ({ report }),
      (error: unknown): State => ({ error: explain(error) }),
    );
    if (state() === own || digest) setState(next);
    if (digest) props.onWritten?.();
  }
  onMount(() => void start());
  const planned = (): number =>
    state()
      .report?.instances.flatMap(({ changes }) => changes)
      .filter(({ status }) => status === "planned").length ?? 0;
  return (
    <>
      <div class="row">
        <Show when={planned() > 0}>
          <Button look="primary" onClick={() => start(state().report?.digest)}>
            {props.verb} {counted(planned(), "change")}
          </Button>
        </Show>
        <Button disabled={Boolean(state().busy)} onClick={() => start()}>
          Compare again
        </Button>
      </div>
      <Failure message={state().error} />
      <Show when={state().busy}>
        <Loading>{state().busy === "write" ? "Writing…" : "Comparing…"}</Loading>
      </Show>
      <Show when={state().report} keyed>
        {(report) => <Changes report={report} />}
      </Show>
    </>
  );
}
