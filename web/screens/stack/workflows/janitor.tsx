import { createSignal, type JSX, Show } from "solid-js";
import type { JanitorFinding, JanitorRequest } from "../../../../shared/stack/workflows/schemas.ts";
import { actionText } from "../../../../shared/stack/workflows/words.ts";
import { action } from "../../../base/action.ts";
import { api } from "../../../base/connection/session.ts";
import { counted, dotted } from "../../../base/words.ts";
import { Button } from "../../../kit/button.tsx";
import { Select } from "../../../kit/fields.tsx";
import { Card, TextLines } from "../../../kit/layout.tsx";
import { Failure, Loading } from "../../../kit/notice.tsx";
import { badgeColumn, type Column, PagedTable } from "../../../kit/table.tsx";
import { RoutineNote } from "../routine-note.tsx";
import { plannedKeys, ReportSummary, statusBadge } from "./parts.tsx";

const COLUMNS: Column<JanitorFinding>[] = [
  {
    title: "Download",
    names: true,
    cell: ({ title, instance, indexer, items }) => (
      <TextLines of={[title]} notes={[dotted(instance, indexer, items > 1 && counted(items, "episode"))]} />
    ),
  },
  {
    title: "Trouble and remedy",
    fit: "wide",
    cell: (finding) => <TextLines of={[finding.reason, finding.error]} notes={[actionText(finding)]} />,
  },
  badgeColumn<JanitorFinding>("Status", statusBadge),
];

export function Janitor(): JSX.Element {
  const [policy, setPolicy] = createSignal<string>();
  const [policies, setPolicies] = createSignal<string[]>([]);
  const sweep = action(async (request?: JanitorRequest) => {
    const report = await api.janitor({ body: { policy: policy(), ...request } });
    setPolicy(report.policy);
    setPolicies(report.policies);
    return report;
  });
  void sweep.run();
  const planned = (): string[] => plannedKeys(sweep.result()?.findings ?? []);
  return (
    <Card title="Downloads" about="Failed, stalled and blocked downloads in the queues of Sonarr and Radarr.">
      <div class="row bottom">
        <Show when={policies().length > 0}>
          <Select
            label="Policy"
            value={policy() ?? ""}
            disabled={sweep.isBusy()}
            options={policies().map((name) => ({ value: name, label: name }))}
            onChange={(name) => sweep.run({ policy: name })}
          />
        </Show>
        <Button busy={sweep.isBusy()} onClick={sweep.run}>
          Look again
        </Button>
        <Show when={planned().length > 0}>
          <Button look="danger" onClick={() => sweep.run({ apply: true, only: planned() })}>
            Clean up {counted(planned().length, "download")}
          </Button>
        </Show>
      </div>
      <Failure message={sweep.error()} />
      <Show when={sweep.result()} fallback={sweep.isBusy() && <Loading />} keyed>
        {(report) => (
          <>
            <ReportSummary report={report} />
            <PagedTable label="Downloads in trouble" columns={COLUMNS} rows={report.findings} />
          </>
        )}
      </Show>
      <RoutineNote name="janitor" />
    </Card>
  );
}
