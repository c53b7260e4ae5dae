import { type JSX, Show } from "solid-js";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { kindsOf, lossesRefused } from "../../../shared/plan/planner/loss-gist.ts";
import { lossNames } from "../../../shared/plan/planner/loss-words.ts";
import { isWork } from "../../../shared/plan/planner/plan.ts";
import type { LossKind } from "../../../shared/plan/settings/loss-kinds.ts";
import { mayTakeVersion } from "../../../shared/plan/versions/instead.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { goTo } from "../../base/router.ts";
import { fieldOnPage } from "../../base/wording.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Failure } from "../../kit/notice.tsx";
import { ActionBadge, aboutWorkInPlace } from "../../plan/actions.tsx";
import { PlanSteps } from "../../plan/steps.tsx";
import { VersionInsteadButton } from "../../plan/version-instead.tsx";
import { FilmVersions } from "./film-versions.tsx";
import { Safety } from "./safety.tsx";
import { isTrying, surveyor, whatIf } from "./surveyor.ts";

export function FilePreview(props: { path: string; onClose(): void }): JSX.Element {
  const { path } = props;
  const found = createQuery(async () => {
    const asSet = await surveyor.plan(whatIf(), path);
    const refusedFor = asSet && !isTrying() ? kindsOf(lossesRefused(asSet)) : [];
    // What is offered must be the very plan that the consent leads to.
    const allowed = refusedFor.length > 0 ? await surveyor.plan(whatIf(), path, refusedFor) : undefined;
    const offer = allowed && isWork(allowed.action) ? allowed : undefined;
    const plan = offer ?? asSet;
    const listed = plan ? [] : (await api.files({ query: { search: path.slice(-200) } })).items;
    const file = listed.find((each) => each.path === path);
    const offersVersion = !isTrying() && asSet !== undefined && mayTakeVersion(asSet);
    return { plan, offersVersion, toAllow: offer ? refusedFor : [], error: fieldOnPage(file?.error, file?.errorParts) };
  });
  const isFixable = (): boolean => !isTrying() && isWork(found.value()?.plan?.action ?? "none");
  const toAllow = (): LossKind[] => found.value()?.toAllow ?? [];
  const fix = action(() => api.addJob({ body: { path, allowLoss: toAllow() } }).then(() => goTo("queue")));
  const actions = (
    <>
      <Show when={found.value()?.offersVersion}>
        <VersionInsteadButton path={path} />
      </Show>
      <Button look="primary" busy={fix.isBusy()} disabled={!isFixable()} onClick={fix.run}>
        {toAllow().length > 0 ? "Allow the loss and fix" : "Fix this file"}
      </Button>
    </>
  );
  return (
    <Dialog title={nameOf(path)} actions={actions} onClose={props.onClose}>
      <p class="name muted small">{path}</p>
      <Loaded from={found}>
        {(file) => (
          <Show when={file().plan} fallback={<Failure message={file().error ?? "It has left the library."} />}>
            {(plan) => (
              <>
                <div class="row">
                  <ActionBadge action={toAllow().length > 0 ? "refuse" : plan().action} />
                  <span class="muted">
                    {toAllow().length > 0
                      ? `It would lose ${lossNames(toAllow())}. You can allow that for this file alone, and this is then its plan.`
                      : aboutWorkInPlace(plan())}
                  </span>
                </div>
                <PlanSteps plan={plan()} />
              </>
            )}
          </Show>
        )}
      </Loaded>
      <Show when={isFixable()}>
        <Safety path={path} />
      </Show>
      <FilmVersions path={path} />
      <Failure message={fix.error()} />
    </Dialog>
  );
}
