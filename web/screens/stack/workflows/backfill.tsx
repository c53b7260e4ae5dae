import { createEffect, createSignal, type JSX, on, onCleanup, Show } from "solid-js";
import type { BackfillReport, BackfillSearch } from "../../../../shared/stack/workflows/schemas.ts";
import { action, announce } from "../../../base/action.ts";
import { api } from "../../../base/connection/session.ts";
import { createQuery } from "../../../base/query.tsx";
import { dotted, formatTime } from "../../../base/words.ts";
import { Button } from "../../../kit/button.tsx";
import { Checkbox } from "../../../kit/fields.tsx";
import { Card, TextLines } from "../../../kit/layout.tsx";
import { Failure, Loading } from "../../../kit/notice.tsx";
import { badgeColumn, type Column, PagedTable } from "../../../kit/table.tsx";
import { RoutineNote } from "../routine-note.tsx";
import { plannedKeys, ReportSummary, statusBadge } from "./parts.tsx";

const POLL_MS = 1000;

const detailsOf = ({ instance, items, lastSearched }: BackfillSearch): string =>
  dotted(instance, items > 1 && `${items} episodes`, lastSearched && `last searched ${formatTime(lastSearched)}`);

const COLUMNS: Column<BackfillSearch>[] = [
  { title: "Search", names: true, cell: (search) => <TextLines of={[search.name]} /> },
  {
    title: "Details",
    fit: "wide",
    cell: (search) => <TextLines notes={[detailsOf(search), search.error]} />,
  },
  badgeColumn<BackfillSearch>("Status", statusBadge),
];

function Searches(props: { label: string; report: BackfillReport }): JSX.Element {
  return (
    <>
      <ReportSummary report={props.report} />
      <PagedTable label={props.label} columns={COLUMNS} rows={props.report.searches} />
    </>
  );
}

export function Backfill(): JSX.Element {
  const [upgrades, setUpgrades] = createSignal(false);
  const estimate = action(() => api.backfill({ body: { upgrades: upgrades() } }));
  const latest = createQuery(() => api.lastBackfill(), "key");
  const run = (): BackfillReport | undefined => latest.value()?.run;
  const isRunning = (): boolean => run()?.state === "running";
  const planned = (): string[] => plannedKeys(estimate.result()?.searches ?? []);
  const start = action(async () =>
    latest.set({ run: await api.backfill({ body: { upgrades: upgrades(), apply: true, only: planned() } }) }),
  );
  const poll = setInterval(() => isRunning() && latest.refresh(), POLL_MS);
  onCleanup(() => clearInterval(poll));
  createEffect(on([upgrades, isRunning], () => isRunning() || estimate.run()));
  return (
    <>
      <Show when={!isRunning()}>
        <Card title="Missing items" about="Searches go out one at a time, so that no indexer turns you away.">
          <Checkbox
            label="Search for upgrades instead"
            checked={upgrades()}
            disabled={estimate.isBusy()}
            onChange={setUpgrades}
          />
          <div class="row">
            <Button busy={estimate.isBusy()} onClick={estimate.run}>
              Estimate again
            </Button>
            <Show when={planned().length > 0}>
              <Button look="primary" busy={start.isBusy()} onClick={start.run}>
                Start searching
              </Button>
            </Show>
          </div>
          <Failure message={start.error() ?? estimate.error()} />
          <Show when={estimate.result()} fallback={estimate.isBusy() && <Loading />}>
            {(report) => <Searches label="Planned searches" report={report()} />}
          </Show>
          <RoutineNote name="backfill" />
        </Card>
      </Show>
      <Failure message={latest.error()} />
      <Show when={run()}>
        {(report) => (
          <Card
            title={isRunning() ? "Searching" : "The latest run"}
            about={isRunning() ? "It goes on if you leave this page." : formatTime(report().time)}
            actions={
              isRunning() && (
                <Button onClick={() => announce(api.stopBackfill(), "It stops after this search.")}>Stop</Button>
              )
            }
          >
            <Searches label="Searches of the latest run" report={report()} />
          </Card>
        )}
      </Show>
    </>
  );
}
