import type { JSX } from "solid-js";
import { Button } from "../kit/button.tsx";
import { Dialog } from "../kit/dialog.tsx";
import { Failure } from "../kit/notice.tsx";
import { action } from "./action.ts";

type QuestionProps = {
  title: string;
  /** The words on the button that says yes. */
  answer: string;
  look?: "primary" | "danger";
  disabled?: boolean;
  children: JSX.Element;
  onYes(): Promise<unknown>;
  onClose(): void;
};

/** Asks before something is done. It stays open if that fails. */
export function Question(props: QuestionProps): JSX.Element {
  const yes = action(() => props.onYes().then(props.onClose));
  const actions = (
    <Button look={props.look ?? "primary"} busy={yes.isBusy()} disabled={props.disabled} onClick={yes.run}>
      {props.answer}
    </Button>
  );
  return (
    <Dialog title={props.title} actions={actions} onClose={props.onClose}>
      {props.children}
      <Failure message={yes.error()} />
    </Dialog>
  );
}
