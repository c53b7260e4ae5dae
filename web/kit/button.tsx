import LoaderCircle from "lucide-solid/icons/loader-circle";
import X from "lucide-solid/icons/x";
import { type JSX, Show } from "solid-js";
import { Dynamic } from "solid-js/web";
import type { Icon, Tone } from "./tone.ts";

type ButtonProps = {
  children?: JSX.Element;
  /** What a screen reader says, where there is no text or the text needs its row to make sense. */
  label?: string;
  icon?: Icon;
  look?: "primary" | "quiet" | "danger" | "link";
  small?: boolean;
  busy?: boolean;
  disabled?: boolean;
  pressed?: boolean;
  submit?: boolean;
  /** Makes it a link. With `download`, the link saves a file of that name. */
  href?: string;
  download?: string;
  testId?: string;
  onClick?(): void;
};

export function Button(props: ButtonProps): JSX.Element {
  // A control that is truly disabled drops the keyboard's focus.
  const isOff = (): boolean => Boolean(props.disabled || props.busy);
  const isIconOnly = !("children" in props);
  return (
    <Dynamic
      component={props.href ? "a" : "button"}
      class="button"
      type={props.href ? undefined : props.submit ? "submit" : "button"}
      href={props.href}
      download={props.download}
      aria-label={props.label}
      title={isIconOnly ? props.label : undefined}
      aria-disabled={isOff() || undefined}
      aria-pressed={props.pressed}
      data-look={props.look}
      data-small={props.small || undefined}
      data-icon-only={isIconOnly || undefined}
      data-testid={props.testId}
      onClick={(event: Event) => (isOff() ? event.preventDefault() : props.onClick?.())}
    >
      <Show when={props.busy} fallback={<Dynamic component={props.icon} size={props.small ? 16 : 18} />}>
        <LoaderCircle size={props.small ? 16 : 18} class="spinning" />
      </Show>
      {props.children}
    </Dynamic>
  );
}

type MarkProps = { tone: Tone; label: string; pressed?: boolean; onClick?(): void; children: JSX.Element };

/** One cell of a grid: a sign, with its meaning in words. */
export function Mark(props: MarkProps): JSX.Element {
  return (
    <Dynamic
      component={props.onClick ? "button" : "span"}
      class="mark"
      {...(props.onClick ? { type: "button", "aria-pressed": props.pressed } : { role: "img" })}
      data-tone={props.tone}
      aria-label={props.label}
      title={props.label}
      onClick={() => props.onClick?.()}
    >
      {props.children}
    </Dynamic>
  );
}

export function RemoveButton(props: Pick<ButtonProps, "label" | "disabled" | "onClick">): JSX.Element {
  return <Button icon={X} look="quiet" small {...props} />;
}
