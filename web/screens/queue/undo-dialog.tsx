import { For, type JSX, Show } from "solid-js";
import type { OriginalJson } from "../../../shared/api/trash.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery } from "../../base/query.tsx";
import { sentence } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Failure, Notice, toast } from "../../kit/notice.tsx";

type UndoProps = { original: string; result: string; undo(): Promise<{ warnings: Warning[] }>; onClose(): void };

/** Says beforehand what an undo will leave behind, and afterwards what it did. */
export function UndoDialog(props: UndoProps): JSX.Element {
  const { original, result } = props;
  const inTrash = createQuery(() => api.trash({ query: { path: result, limit: 1 } }));
  const outlook = (): OriginalJson | undefined => inTrash.value()?.items[0];
  const undo = action(async () => {
    const left = (await props.undo()).warnings.filter(({ code }) => code === "left-behind");
    toast(
      ["The original is back.", ...left.map(({ message }) => sentence(message))].join(" "),
      left[0] ? "warning" : "good",
    );
    props.onClose();
  });
  const actions = (
    <Button look="primary" busy={undo.isBusy()} onClick={undo.run}>
      Bring it back
    </Button>
  );
  return (
    <Dialog title="Bring the original back?" actions={actions} onClose={props.onClose}>
      <Show
        when={!outlook()?.edit}
        fallback={
          <p>
            The edit of <strong class="name">{nameOf(result)}</strong> is taken back, byte for byte. Your connected
            services are told.
          </p>
        }
      >
        <p>
          The original <strong class="name">{nameOf(original)}</strong> returns from the trash
          <Show when={!outlook()?.leaves.includes(result)}>
            , in place of the new <strong class="name">{nameOf(result)}</strong>
          </Show>
          . Your connected services are told.
        </p>
      </Show>
      <Show when={outlook()?.changed}>
        <Notice tone="info">It was written to after it went to the trash, and comes back as it is now.</Notice>
      </Show>
      <Show when={outlook()?.leaves.length}>
        <Notice tone="warning">
          These will stay beside it, since they are not as playfit left them:
          <ul class="bullets">
            <For each={outlook()?.leaves}>{(path) => <li class="name">{nameOf(path)}</li>}</For>
          </ul>
        </Notice>
      </Show>
      <Failure message={undo.error()} />
    </Dialog>
  );
}
