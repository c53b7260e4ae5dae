import { chunk, groupBy } from "es-toolkit";
import { createSignal, For, type JSX, Show } from "solid-js";
import type { QueuedJobs } from "../../../shared/api/jobs.ts";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { orderedKinds } from "../../../shared/plan/planner/loss-gist.ts";
import { LOSS_WORDS } from "../../../shared/plan/planner/loss-words.ts";
import { isWork, PLAN_ACTIONS } from "../../../shared/plan/planner/plan.ts";
import type { LossKind } from "../../../shared/plan/settings/loss-kinds.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { FileName } from "../../base/file-name.tsx";
import { createQuery, Loaded } from "../../base/query.tsx";
import { goTo } from "../../base/router.ts";
import { counted, formatNumber } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Stats } from "../../kit/charts.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Checkbox, Group } from "../../kit/fields.tsx";
import { Failure, Notice } from "../../kit/notice.tsx";
import { type Column, PagedTable } from "../../kit/table.tsx";
import { ACTIONS, ActionBadge } from "../../plan/actions.tsx";
import { LossCounts, lossLabel } from "../../plan/losses.tsx";
import { Refusals } from "../../plan/queued.tsx";
import { costOf } from "./charts.tsx";
import { lossColumn } from "./loss-column.tsx";
import { FilePreview } from "./preview.tsx";
import { Safety } from "./safety.tsx";
import { surveyor } from "./surveyor.ts";
import type { FileRow, Filter } from "./worker.ts";

export function WorkPreview(props: { among: Filter | string[]; onQueued(): void; onClose(): void }): JSX.Element {
  const [allowed, setAllowed] = createSignal<LossKind[]>([]);
  const work = createQuery(() => surveyor.work(props.among, allowed()), "path");
  const [opened, setOpened] = createSignal<string>();
  const queue = action(async () => {
    const refused: QueuedJobs["refused"] = [];
    // Each file is allowed only what it needs, and not all that is ticked.
    const alike = Object.values(groupBy(work.value()?.items ?? [], ({ toAllow }) => toAllow.join()));
    for (const rows of alike.flatMap((all) => chunk(all, LARGEST_PAGE))) {
      const body = { paths: rows.map(({ path }) => path), allowLoss: rows[0]?.toAllow.slice() };
      refused.push(...(await api.addJobs({ body })).refused);
    }
    props.onQueued();
    if (refused.length === 0) goTo("queue");
    return refused;
  });
  const count = (): number => work.value()?.total ?? 0;
  // The list must have caught up with the boxes, or a loss that was just unticked would be queued.
  const isCurrent = (): boolean => work.value()?.allowed.join() === allowed().join();
  const allow = (kind: LossKind, isAllowed: boolean): void =>
    void setAllowed((all) => orderedKinds(isAllowed ? [...all, kind] : all.filter((each) => each !== kind)));
  const columns: Column<FileRow>[] = [
    { title: "File", names: true, cell: (row) => <FileName path={row.path} onClick={() => setOpened(row.path)} /> },
    lossColumn,
    { title: "Plan", fit: "tight", cell: (row) => <ActionBadge action={row.action} /> },
    {
      title: "Size",
      fit: "tight",
      cell: (row) => (
        <span class="figures small">
          {formatBytes(row.size)} → about {formatBytes(row.sizeAfter)}
        </span>
      ),
    },
  ];
  const actions = (
    <Button look="primary" busy={queue.isBusy()} disabled={count() === 0 || !isCurrent()} onClick={queue.run}>
      Queue {counted(count(), "job")}
    </Button>
  );
  return (
    <>
      <Dialog title="Before anything changes" actions={actions} onClose={props.onClose}>
        <Failure message={queue.error()} />
        <Show when={queue.result()}>
          {(refused) => (
            <Notice tone="danger">
              <p>The agent took all but {counted(refused().length, "file")}.</p>
              <Refusals of={refused()} />
            </Notice>
          )}
        </Show>
        <Loaded from={work}>
          {(listing) => (
            <>
              <Show when={listing().toAllow.length > 0}>
                <Group label="Allow a loss for these files alone">
                  <div class="stack snug">
                    <For each={listing().toAllow}>
                      {(each) => (
                        <Checkbox
                          label={`${lossLabel(each.kind)}, in ${counted(each.files, "file")}`}
                          hint={LOSS_WORDS[each.kind].about}
                          checked={allowed().includes(each.kind)}
                          onChange={(isAllowed) => allow(each.kind, isAllowed)}
                        />
                      )}
                    </For>
                    <Show when={listing().leftAlone > 0}>
                      <p class="muted small">
                        {counted(listing().leftAlone, "file")} will be left alone. A file is queued only once all its
                        losses are allowed.
                      </p>
                    </Show>
                  </div>
                </Group>
              </Show>
              <LossCounts title="What the work will lose" of={listing().totals.losses} />
              <Stats
                stats={PLAN_ACTIONS.filter(isWork).map((each) => ({
                  ...ACTIONS[each],
                  figure: formatNumber(listing().totals.actions[each]),
                }))}
              />
              <p>{costOf(listing().totals)}</p>
              <Safety />
              <Show when={listing().totals.losingQuality > 0}>
                <Notice tone="warning">Where a file loses quality, Sonarr or Radarr may download a better copy.</Notice>
              </Show>
              <PagedTable label="Files to fix" columns={columns} rows={listing().items} />
            </>
          )}
        </Loaded>
      </Dialog>
      <Show when={opened()} keyed>
        {(path) => <FilePreview path={path} onClose={() => setOpened()} />}
      </Show>
    </>
  );
}
