import Play from "lucide-solid/icons/play";
import { For, type JSX, Show } from "solid-js";
import { announce } from "../base/action.ts";
import { counted } from "../base/words.ts";
import { Button, RemoveButton } from "../kit/button.tsx";
import { Progress } from "../kit/charts.tsx";
import { DropZone } from "../kit/drop-zone.tsx";
import { ActionBar, Card } from "../kit/layout.tsx";
import { Failure } from "../kit/notice.tsx";
import { type ListedTask, type TaskList, WAITING } from "./task-list.ts";

export function TaskDropZone(props: { list: TaskList; title: string; hint: string }): JSX.Element {
  const isEmpty = (): boolean => props.list.tasks().length === 0;
  return (
    <DropZone
      title={isEmpty() ? props.title : "Add more files"}
      hint={props.hint}
      compact={!isEmpty()}
      onFiles={(files) => announce(props.list.add(files))}
    />
  );
}

export function Tasks(props: { list: TaskList }): JSX.Element {
  const busy = (): ListedTask[] => props.list.tasks().filter(({ step }) => step());
  const verbs = (): string[] => [...new Set(props.list.due().map(({ task }) => task.verb()))];
  const shown = (): ListedTask | undefined => busy().find(({ step }) => step() !== WAITING) ?? busy()[0];
  const idle = (
    <span class="muted small">{counted(props.list.due().length, "file")}. Your originals stay as they are.</span>
  );
  const each = (tasks: ListedTask[], act: "start" | "cancel"): void => {
    for (const listed of tasks) listed[act]();
  };
  return (
    <>
      <For each={props.list.tasks()}>{(listed) => listed.task.view(listed)}</For>
      <Show when={verbs().length > 0 || busy().length > 0}>
        <ActionBar status={shown() ? <Progress label="" {...shown()?.step()} /> : idle}>
          <Show when={busy().length > 0}>
            <Button onClick={() => each(busy(), "cancel")}>{busy().length > 1 ? "Cancel all" : "Cancel"}</Button>
          </Show>
          <Show when={verbs().length > 0}>
            <Button look="primary" icon={Play} testId="start" onClick={() => each(props.list.due(), "start")}>
              {verbs().length === 1 ? verbs()[0] : "Start"}
            </Button>
          </Show>
        </ActionBar>
      </Show>
    </>
  );
}

type TaskCardProps = { listed: ListedTask; name: string; about?: string; verdict?: JSX.Element; children: JSX.Element };

export function TaskCard(props: TaskCardProps): JSX.Element {
  const actions = (
    <>
      {props.listed.step() ? <span class="muted small">{props.listed.step()?.label}…</span> : props.verdict}
      <RemoveButton label={`Remove ${props.name}`} onClick={props.listed.remove} />
    </>
  );
  return (
    <Card title={props.name} about={props.about} actions={actions}>
      <Failure message={props.listed.error()} />
      {props.children}
    </Card>
  );
}
