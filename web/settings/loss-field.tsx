import { For, type JSX, Show } from "solid-js";
import { NEVER_ASKED } from "../../shared/plan/planner/loss.ts";
import { orderedKinds } from "../../shared/plan/planner/loss-gist.ts";
import { LOSS_WORDS } from "../../shared/plan/planner/loss-words.ts";
import { LOSS_KINDS, type LossKind } from "../../shared/plan/settings/loss-kinds.ts";
import { labelOfSetting } from "../base/setting-labels.ts";
import { Checkbox, Group } from "../kit/fields.tsx";
import { lossLabel } from "../plan/losses.tsx";
import type { FieldsProps } from "./fields.tsx";

const KEY = "allowLoss";
const KINDS = LOSS_KINDS.filter((kind) => !NEVER_ASKED.includes(kind));

/** The setting `allowLoss`, as a box for each kind. */
export function LossField(props: Omit<FieldsProps, "keys">): JSX.Element {
  const allowed = (): LossKind[] | undefined => props.values[KEY] as LossKind[] | undefined;
  const allowsAll = (): boolean => String(props.values.allowQualityLoss) === "true";
  const fixed = (): string | undefined => props.whyFixed?.(KEY);
  const about = (): string =>
    allowsAll()
      ? `“${labelOfSetting("allowQualityLoss")}” is on, which allows them all.`
      : "A file that would lose anything else is left alone, until you allow that for it in the library.";
  const change = (kind: LossKind, isAllowed: boolean): void => {
    const others = (allowed() ?? []).filter((each) => each !== kind);
    props.onChange(KEY, orderedKinds(isAllowed ? [...others, kind] : others));
  };
  return (
    <Group label={labelOfSetting(KEY)}>
      <div class="stack snug">
        <p class="muted small">{fixed() ?? about()}</p>
        <Show when={props.unset}>
          {(unset) => (
            <Checkbox
              label={unset()}
              checked={!allowed()}
              onChange={(isUnset) => props.onChange(KEY, isUnset ? undefined : [])}
            />
          )}
        </Show>
        <Show when={allowed() || !props.unset}>
          <div class="columns">
            <For each={KINDS}>
              {(kind) => (
                <Checkbox
                  label={lossLabel(kind)}
                  hint={LOSS_WORDS[kind].about}
                  checked={allowsAll() || (allowed()?.includes(kind) ?? false)}
                  disabled={allowsAll() || fixed() !== undefined}
                  onChange={(isAllowed) => change(kind, isAllowed)}
                />
              )}
            </For>
          </div>
        </Show>
      </div>
    </Group>
  );
}
