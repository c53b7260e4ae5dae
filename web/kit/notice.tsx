import CircleCheck from "lucide-solid/icons/circle-check";
import CircleAlert from "lucide-solid/icons/circle-exclamation-point";
import Info from "lucide-solid/icons/info";
import LoaderCircle from "lucide-solid/icons/loader-circle";
import TriangleAlert from "lucide-solid/icons/triangle-exclamation-point";
import { createSignal, type JSX, Show } from "solid-js";
import { Dynamic } from "solid-js/web";
import { Button, RemoveButton } from "./button.tsx";
import type { Icon } from "./tone.ts";

const ICONS = { good: CircleCheck, info: Info, warning: TriangleAlert, danger: CircleAlert };

type NoticeProps = {
  tone: keyof typeof ICONS;
  actions?: JSX.Element;
  /** The one thing to do about it. */
  button?: false | { text: string; href?: string; onClick?(): void };
  children: JSX.Element;
};

export function Notice(props: NoticeProps): JSX.Element {
  return (
    <div class="notice" data-tone={props.tone} role={props.tone === "danger" ? "alert" : "status"}>
      <Dynamic component={ICONS[props.tone]} size={18} />
      <div class="row spread grow">
        <div class="grow">{props.children}</div>
        <Show when={"actions" in props}>
          <div class="row">{props.actions}</div>
        </Show>
        <Show when={props.button}>
          {(button) => (
            <Button small {...button()}>
              {button().text}
            </Button>
          )}
        </Show>
      </div>
    </div>
  );
}

/** Shows nothing while there is no message. */
export function Failure(props: { message: string | undefined | null; onRetry?(): void }): JSX.Element {
  return (
    <Show when={props.message}>
      <Notice tone="danger" button={props.onRetry && { text: "Try again", onClick: props.onRetry }}>
        <div class="name lines">{props.message}</div>
      </Notice>
    </Show>
  );
}

export function Empty(props: { icon: Icon; title: string; children?: JSX.Element }): JSX.Element {
  return (
    <div class="empty">
      <Dynamic component={props.icon} size={36} />
      <strong>{props.title}</strong>
      {props.children}
    </div>
  );
}

export function Loading(props: { children?: JSX.Element }): JSX.Element {
  return (
    <div class="empty" role="status">
      <LoaderCircle size={24} class="spinning" />
      {props.children ?? "Loading…"}
    </div>
  );
}

type Toast = { message: string; tone: NoticeProps["tone"] };

const TOAST_MS = 5000;
const [shown, setShown] = createSignal<Toast>();

/** Says how an action ended. One that `stays`, as a failure or a warning does, has to be closed. */
export function toast(
  message: string,
  tone: Toast["tone"] = "good",
  stays = tone === "danger" || tone === "warning",
): void {
  const own = setShown({ message, tone });
  if (!stays) setTimeout(() => setShown((now) => (now === own ? undefined : now)), TOAST_MS);
}

export function Toasts(props: { children?: JSX.Element }): JSX.Element {
  return (
    <div class="toasts stack snug" aria-live="polite">
      {props.children}
      <Show when={shown()} keyed>
        {({ message, tone }) => (
          <Notice tone={tone} actions={<RemoveButton label="Dismiss" onClick={() => setShown()} />}>
            {message}
          </Notice>
        )}
      </Show>
    </div>
  );
}
