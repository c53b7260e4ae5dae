import { For, type JSX, Show } from "solid-js";
import type { Target } from "../../shared/plan/devices/target.ts";
import type { Loss } from "../../shared/plan/planner/loss.ts";
import { LOSS_WORDS, type LossCount, lossSentences } from "../../shared/plan/planner/loss-words.ts";
import type { LossKind } from "../../shared/plan/settings/loss-kinds.ts";
import { onPage } from "../base/wording.ts";
import { capitalised, counted } from "../base/words.ts";
import { Notice } from "../kit/notice.tsx";

export const lossLabel = (kind: LossKind): string => capitalised(LOSS_WORDS[kind].name);

function LossNotice(props: { title: string; children: JSX.Element }): JSX.Element {
  return (
    <Notice tone="warning">
      <strong>{props.title}</strong>
      <ul class="bullets" aria-label={props.title}>
        {props.children}
      </ul>
    </Notice>
  );
}

/** One film's losses. `target` names the devices that the catalog does not have. */
export function Losses(props: { of: readonly Loss[]; target?: Target }): JSX.Element {
  return (
    <Show when={props.of.length > 0}>
      <LossNotice title="Losses">
        <For each={props.of}>{(loss) => <li class="name">{onPage(lossSentences(loss, props.target))}</li>}</For>
      </LossNotice>
    </Show>
  );
}

/** The losses of many films, by kind. */
export function LossCounts(props: { title: string; of: readonly LossCount[] }): JSX.Element {
  return (
    <Show when={props.of.length > 0}>
      <LossNotice title={props.title}>
        <For each={props.of}>
          {(count) => (
            <li>
              {lossLabel(count.kind)} in {counted(count.files, "file")}. {LOSS_WORDS[count.kind].about}
            </li>
          )}
        </For>
      </LossNotice>
    </Show>
  );
}
