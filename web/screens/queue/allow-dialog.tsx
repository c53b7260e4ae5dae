import type { JSX } from "solid-js";
import type { JobJson } from "../../../shared/api/jobs.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { kindsOf, lossesRefused } from "../../../shared/plan/planner/loss-gist.ts";
import { lossNames } from "../../../shared/plan/planner/loss-words.ts";
import type { LossKind } from "../../../shared/plan/settings/loss-kinds.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Failure } from "../../kit/notice.tsx";
import { Losses } from "../../plan/losses.tsx";
import { Safety } from "../library/safety.tsx";

/** The kinds of loss for which the job failed. */
export const refusedKinds = ({ status, kind, plan }: JobJson): LossKind[] =>
  status === "failed" && kind === "convert" && plan ? kindsOf(lossesRefused(plan)) : [];

export function AllowDialog(props: { job: JobJson; onClose(): void }): JSX.Element {
  const { id, path, plan } = props.job;
  const allowLoss = refusedKinds(props.job);
  const retry = action(() => api.retryJob({ params: { id }, body: { allowLoss } }).then(props.onClose));
  const actions = (
    <Button look="primary" busy={retry.isBusy()} onClick={retry.run}>
      Allow it and retry
    </Button>
  );
  return (
    <Dialog title={`Allow a loss for ${nameOf(path)}`} actions={actions} onClose={props.onClose}>
      <Losses of={plan?.losses ?? []} />
      <p>This job may then lose {lossNames(allowLoss)}. Your settings stay as they are.</p>
      <Safety path={path} />
      <Failure message={retry.error()} />
    </Dialog>
  );
}
