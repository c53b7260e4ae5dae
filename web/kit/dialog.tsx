import X from "lucide-solid/icons/x";
import { createUniqueId, type JSX, onCleanup, onMount, Show } from "solid-js";
import { Button } from "./button.tsx";

type DialogProps = { title: string; children: JSX.Element; actions?: JSX.Element; onClose(): void };

/** Open for as long as it is rendered. The browser keeps the focus inside it, and closes it on Escape. */
export function Dialog(props: DialogProps): JSX.Element {
  const id = createUniqueId();
  const opener = document.activeElement;
  onCleanup(() => queueMicrotask(() => opener instanceof HTMLElement && opener.focus()));
  return (
    <dialog
      class="dialog"
      aria-labelledby={id}
      ref={(dialog) => onMount(() => dialog.showModal())}
      onClose={() => props.onClose()}
    >
      <div class="row spread">
        <h2 id={id} class="name grow">
          {props.title}
        </h2>
        <Button icon={X} label="Close" look="quiet" onClick={props.onClose} />
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div class="stack" tabindex="0">
        {props.children}
      </div>
      <Show when={"actions" in props}>
        <div class="row actions">{props.actions}</div>
      </Show>
    </dialog>
  );
}
