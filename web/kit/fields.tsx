import { createEffect, createUniqueId, Index, type JSX, Show } from "solid-js";

type FieldProps = {
  label: string;
  /** The label is only read out. */
  bare?: boolean;
  hint?: string;
  error?: string;
  disabled?: boolean;
  small?: boolean;
};

function Remarks(props: FieldProps & { id: string }): JSX.Element {
  return (
    <Show when={props.error ?? props.hint}>
      <p id={props.id} class="small toned" data-tone={props.error ? "danger" : "neutral"}>
        {props.error ?? props.hint}
      </p>
    </Show>
  );
}

/** Gives `children` the attributes that tie a control to its label and its remarks. */
function Field(props: { of: FieldProps; children(tied: () => object): JSX.Element }): JSX.Element {
  const id = createUniqueId();
  const tied = (): object => ({
    id,
    class: "input",
    disabled: props.of.disabled,
    "data-small": props.of.small || undefined,
    "aria-invalid": Boolean(props.of.error),
    "aria-describedby": (props.of.error ?? props.of.hint) ? `${id}-remarks` : undefined,
  });
  return (
    <div class="field">
      <label for={id} classList={{ unseen: props.of.bare }}>
        {props.of.label}
      </label>
      {props.children(tied)}
      <Remarks {...props.of} id={`${id}-remarks`} />
    </div>
  );
}

type TextProps = FieldProps & { value: string; placeholder?: string; onInput(value: string): void };

export function TextField(
  props: TextProps & { type?: "password" | "search"; autocomplete?: "current-password" | "new-password" },
): JSX.Element {
  return (
    <Field of={props}>
      {(tied) => (
        <input
          {...tied()}
          type={props.type ?? "text"}
          autocomplete={props.autocomplete ?? "off"}
          autocapitalize="off"
          spellcheck={false}
          placeholder={props.placeholder}
          value={props.value}
          onInput={(event) => props.onInput(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

type AreaProps = TextProps & {
  language?: string;
  /** For a log or a config: even letters, no spelling check, and a height that has a limit. */
  code?: boolean;
  ref?(area: HTMLTextAreaElement): void;
  onKeyDown?(event: KeyboardEvent & { currentTarget: HTMLTextAreaElement }): void;
};

export function TextArea(props: AreaProps): JSX.Element {
  return (
    <Field of={props}>
      {(tied) => (
        <textarea
          {...tied()}
          ref={(area) => props.ref?.(area)}
          dir="auto"
          lang={props.language}
          {...(props.code && { "data-code": true, spellcheck: false, autocapitalize: "off" })}
          rows={Math.max(props.value.split("\n").length, 2)}
          placeholder={props.placeholder}
          value={props.value}
          onInput={(event) => props.onInput(event.currentTarget.value)}
          onKeyDown={(event) => props.onKeyDown?.(event)}
        />
      )}
    </Field>
  );
}

export type Option<Value extends string = string> = { value: Value; label: string };

export function Select<Value extends string>(
  props: FieldProps & { value: Value; options: readonly Option<Value>[]; onChange(value: Value): void },
): JSX.Element {
  return (
    <Field of={props}>
      {(tied) => (
        <select {...tied()} onChange={(event) => props.onChange(event.currentTarget.value as Value)}>
          <Index each={props.options}>
            {(option) => (
              <option value={option().value} selected={option().value === props.value}>
                {option().label}
              </option>
            )}
          </Index>
        </select>
      )}
    </Field>
  );
}

export function Checkbox(
  props: FieldProps & { checked: boolean; children?: JSX.Element; onChange(checked: boolean): void },
): JSX.Element {
  const id = createUniqueId();
  return (
    <div class="field">
      <div>
        <label class="check">
          <input
            type="checkbox"
            ref={(box) => createEffect(() => Object.assign(box, { checked: props.checked }))}
            disabled={props.disabled}
            aria-label={"children" in props || props.bare ? props.label : undefined}
            aria-describedby={props.hint ? id : undefined}
            onChange={({ currentTarget: box }) => {
              props.onChange(box.checked);
              // The change may have been turned down.
              box.checked = props.checked;
            }}
          />
          <Show when={!props.bare}>
            <span>{props.children ?? props.label}</span>
          </Show>
        </label>
      </div>
      <Remarks {...props} id={id} />
    </div>
  );
}

export function Group(props: { label: string; children: JSX.Element }): JSX.Element {
  return (
    <fieldset class="group">
      <legend>{props.label}</legend>
      {props.children}
    </fieldset>
  );
}

export function Form(props: { children: JSX.Element; onSubmit(): void }): JSX.Element {
  const submit = (event: Event): void => {
    event.preventDefault();
    props.onSubmit();
  };
  return (
    <form class="stack" onSubmit={submit}>
      {props.children}
    </form>
  );
}

/** With `isNew`, a browser does not fill in the password that it has kept. */
export function PasswordField(props: TextProps & { isNew?: boolean }): JSX.Element {
  return <TextField {...props} type="password" autocomplete={props.isNew ? "new-password" : "current-password"} />;
}
