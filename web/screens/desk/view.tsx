import Play from "lucide-solid/icons/play";
import X from "lucide-solid/icons/x";
import { For, type JSX, Show } from "solid-js";
import { announce } from "../../base/action.ts";
import { counted } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Progress } from "../../kit/charts.tsx";
import { DropZone } from "../../kit/drop-zone.tsx";
import { ActionBar, Card } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import type { Desk, Slot } from "./desk.ts";

export function DeskDrop(props: { desk: Desk; title: string; hint: string }): JSX.Element {
  const isEmpty = (): boolean => props.desk.slots().length === 0;
  return (
    <DropZone
      title={isEmpty() ? props.title : "Add more files"}
      hint={props.hint}
      compact={!isEmpty()}
      onFiles={(files) => announce(props.desk.add(files))}
    />
  );
}

export function DeskPieces(props: { desk: Desk }): JSX.Element {
  const busy = (): Slot[] => props.desk.slots().filter(({ step }) => step());
  const verbs = (): string[] => [...new Set(props.desk.due().map(({ piece }) => piece.verb()))];
  const each = (slots: Slot[], act: "start" | "cancel"): void => {
    for (const slot of slots) slot[act]();
  };
  return (
    <>
      <For each={props.desk.slots()}>{(slot) => slot.piece.view(slot)}</For>
      <Show when={verbs().length > 0 || busy().length > 0}>
        <ActionBar>
          <div class="grow">
            <Show
              when={busy().find(({ step }) => !step()?.label.startsWith("Waiting")) ?? busy()[0]}
              fallback={
                <span class="muted small">
                  {counted(props.desk.due().length, "file")}. Your originals stay as they are.
                </span>
              }
            >
              {(slot) => <Progress label="" {...slot().step()} />}
            </Show>
          </div>
          <Show when={busy().length > 0}>
            <Button onClick={() => each(busy(), "cancel")}>{busy().length > 1 ? "Cancel all" : "Cancel"}</Button>
          </Show>
          <Show when={verbs().length > 0}>
            <Button look="primary" icon={Play} testId="start" onClick={() => each(props.desk.due(), "start")}>
              {verbs().length === 1 ? verbs()[0] : "Start"}
            </Button>
          </Show>
        </ActionBar>
      </Show>
    </>
  );
}

type PieceCardProps = { slot: Slot; name: string; about?: string; verdict?: JSX.Element; children: JSX.Element };

export function PieceCard(props: PieceCardProps): JSX.Element {
  const actions = (
    <>
      {props.slot.step() ? <span class="muted small">{props.slot.step()?.label}…</span> : props.verdict}
      <Button icon={X} label={`Remove ${props.name}`} look="quiet" small onClick={props.slot.remove} />
    </>
  );
  return (
    <Card title={props.name} about={props.about} actions={actions}>
      <Failure message={props.slot.error()} />
      {props.children}
    </Card>
  );
}
