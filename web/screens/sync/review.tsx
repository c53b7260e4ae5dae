import { createSignal, type JSX, Show } from "solid-js";
import type { ChangeReport, SyncReport } from "../../../shared/stack/sync/schemas.ts";
import { action } from "../../base/action.ts";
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

/** Shows what would change, and has exactly that carried out. */
export function SyncReview(props: ReviewProps): JSX.Element {
  const [isWriting, setWriting] = createSignal(false);
  const sync = action((digest?: string) => {
    setWriting(Boolean(digest));
    return props.ask({ dryRun: !digest, digest }).finally(() => digest && props.onWritten?.());
  });
  void sync.run();
  const changes = (): ChangeReport[] => sync.result()?.instances.flatMap(({ changes }) => changes) ?? [];
  const planned = (): number => changes().filter(({ status }) => status === "planned").length;
  return (
    <>
      <div class="row">
        <Show when={planned() > 0}>
          <Button look="primary" onClick={() => sync.run(sync.result()?.digest)}>
            {props.verb} {counted(planned(), "change")}
          </Button>
        </Show>
        <Button disabled={sync.isBusy()} onClick={sync.run}>
          Compare again
        </Button>
      </div>
      <Failure message={sync.error()} />
      <Show when={sync.isBusy()}>
        <Loading>{isWriting() ? "Writing…" : "Comparing…"}</Loading>
      </Show>
      <Show when={sync.result()} keyed>
        {(report) => <Changes report={report} />}
      </Show>
    </>
  );
}
