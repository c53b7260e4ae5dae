import { isNotNil, pick, pickBy } from "es-toolkit";
import { type JSX, Show } from "solid-js";
import type { SettingsView } from "../../../shared/api/system.ts";
import { resolveTarget } from "../../../shared/plan/devices/target.ts";
import { isWork, PLAN_ACTIONS } from "../../../shared/plan/planner/plan.ts";
import { policyShape } from "../../../shared/plan/settings/policy.ts";
import { settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import { policyOf } from "../../../shared/plan/settings/schema.ts";
import type { Totals } from "../../../shared/plan/survey/totals.ts";
import { library } from "../../base/connection/live.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { counted } from "../../base/words.ts";
import { Notice } from "../../kit/notice.tsx";
import { LossCounts } from "../../plan/losses.tsx";
import { customDevicesIn, tableIn } from "../../settings/agent-settings.ts";
import { usable, type Values } from "../../settings/fields.tsx";
import { isResolvedHere, loadPlayers, withPlayers } from "../../settings/players/known.ts";
import { costOf } from "./charts.tsx";
import { surveyor } from "./surveyor.ts";
import type { WhatIf } from "./worker.ts";

const toConvert = ({ actions }: Totals): number =>
  PLAN_ACTIONS.filter(isWork).reduce((sum, each) => sum + actions[each], 0);

/** `values` are a form's, not saved yet: those of the library with this `name`, or else the agent's. */
type AutoPreviewProps = { view: SettingsView; values: Values; name?: string };

/** Nothing for a library that would not convert every file by itself. */
function whatIfFor(library: string, { view, values, name }: AutoPreviewProps): WhatIf | undefined {
  const merged = name
    ? { ...view.values, ...pickBy(values, isNotNil) }
    : { ...values, ...tableIn(view.values, "libraries")[library] };
  const devices = merged.device as string[] | undefined;
  if (library !== (name ?? library) || merged.autoConvert !== "all" || !devices) return undefined;
  return {
    target: devices.every(isResolvedHere) ? resolveTarget(devices, withPlayers(customDevicesIn(view))) : undefined,
    policy: policyOf(settingsFrom(usable(pick(merged, Object.keys(policyShape))))),
  };
}

/** What converting every file by itself would do. */
export function AutoPreview(props: AutoPreviewProps): JSX.Element {
  createQuery(loadPlayers);
  const totals = createQuery(async () => {
    const whatIfs = (library()?.libraries ?? []).flatMap(({ name, path }) => {
      const whatIf = whatIfFor(name, props);
      return whatIf ? { library: path, ...whatIf } : [];
    });
    await surveyor.sync();
    return surveyor.totals(whatIfs);
  });
  return (
    <Loaded from={totals} waiting="Planning the library…">
      {(all) => (
        <>
          <LossCounts title="What the work will lose" of={all().losses} />
          <Notice tone="info">
            Once you save this, up to {counted(toConvert(all()), "file")} will be converted with no further question.{" "}
            {costOf(all())}
            <Show when={all().awaitingConsent > 0}>
              {" "}
              It leaves alone {counted(all().awaitingConsent, "file")} whose losses are not allowed.
            </Show>
          </Notice>
        </>
      )}
    </Loaded>
  );
}
