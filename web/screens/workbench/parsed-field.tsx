import { createSignal, createUniqueId, type JSX, onCleanup } from "solid-js";
import { Dynamic } from "solid-js/web";
import { explainOnPage } from "../../base/explain.ts";
import { TextArea, TextField } from "../../kit/fields.tsx";
import type { MuxDraft } from "./draft.ts";

type ParsedProps = {
  draft: MuxDraft;
  label: string;
  /** What the field starts with. */
  text: string | undefined;
  placeholder?: string;
  hint?: string;
  lines?: boolean;
  /** Throws a sentence for text that it cannot read. Empty text is not checked. */
  check(text: string): unknown;
  onChange(text: string): void;
};

/** Only readable text reaches the settings. Other text stays in the field, and keeps the mux from starting. */
export function ParsedField(props: ParsedProps): JSX.Element {
  const key = createUniqueId();
  const [text, setText] = createSignal(props.text ?? "");
  const [error, setError] = createSignal<string>();
  onCleanup(() => props.draft.setFieldError(key));
  const type = (typed: string): void => {
    setText(typed);
    try {
      if (typed.trim()) props.check(typed);
      props.onChange(typed.trim());
      setError();
    } catch (failure) {
      setError(explainOnPage(failure));
    }
    props.draft.setFieldError(key, error() && `${props.label}: ${error()}`);
  };
  return (
    <Dynamic
      component={props.lines ? TextArea : TextField}
      label={props.label}
      hint={props.hint}
      placeholder={props.placeholder}
      small
      value={text()}
      error={error()}
      onInput={type}
    />
  );
}
