import Pencil from "lucide-solid/icons/pencil";
import { createSignal, type JSX, Show } from "solid-js";
import type { Check } from "../../shared/api/route.ts";
import { action } from "../base/action.ts";
import { Question } from "../base/question.tsx";
import { Button } from "../kit/button.tsx";
import { Dialog } from "../kit/dialog.tsx";
import { Form } from "../kit/fields.tsx";
import { Failure } from "../kit/notice.tsx";
import { TestButton, TestResult } from "./test-button.tsx";

type RowProps = {
  name: string;
  about: string;
  children?: JSX.Element;
  test(): Promise<Check>;
  /** Absent where the entry comes from a place that outranks the page. */
  onEdit?(): void;
};

/** A library, a service or a version in its list. */
export function EntryRow(props: RowProps): JSX.Element {
  const test = action(() => props.test());
  return (
    <li class="stack snug">
      <div class="row spread">
        <div class="grow">
          <h3 class="name">{props.name}</h3>
          <p class="name muted small">
            {props.about}
            {!props.onEdit && " · set on the agent's machine"}
          </p>
        </div>
        <div class="row">
          {props.children}
          <TestButton of={test} label={`Test ${props.name}`} small />
          <Show when={props.onEdit}>
            <Button icon={Pencil} label={`Edit ${props.name}`} small onClick={props.onEdit} />
          </Show>
        </div>
      </div>
      <TestResult of={test} />
    </li>
  );
}

type DialogProps = {
  title: string;
  children: JSX.Element;
  test(): Promise<Check>;
  save(): Promise<void>;
  saveText?: string;
  remove?(): Promise<void>;
  /** What removing it does. With this, the user is asked first. */
  removal?: string;
  onClose(): void;
};

export function EntryDialog(props: DialogProps): JSX.Element {
  const test = action(() => props.test());
  const save = action(() => props.save().then(props.onClose));
  const removeAndClose = async (): Promise<void> => props.remove?.().then(props.onClose);
  const remove = action(removeAndClose);
  const [isAsking, setAsking] = createSignal(false);
  const actions = (
    <>
      <div class="whole stack snug">
        <TestResult of={test} />
        <Failure message={save.error() ?? remove.error()} />
      </div>
      <Show when={props.remove}>
        <Button look="danger" busy={remove.isBusy()} onClick={() => (props.removal ? setAsking(true) : remove.run())}>
          Remove
        </Button>
      </Show>
      <TestButton of={test} />
      <Button look="primary" busy={save.isBusy()} onClick={save.run}>
        {props.saveText ?? "Save"}
      </Button>
    </>
  );
  return (
    <>
      <Dialog title={props.title} actions={actions} onClose={props.onClose}>
        <Form onSubmit={save.run}>{props.children}</Form>
      </Dialog>
      <Show when={isAsking()}>
        <Question
          title={`Remove ${props.title}?`}
          answer="Remove it"
          look="danger"
          onYes={removeAndClose}
          onClose={() => setAsking(false)}
        >
          <p>{props.removal}</p>
        </Question>
      </Show>
    </>
  );
}

/** The wanted name, or with a number where that is taken. */
export function freeName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted}-${number}`;
  return name;
}
