import { chunk, partition, sumBy, uniq } from "es-toolkit";
import Wrench from "lucide-solid/icons/wrench";
import { createSignal, type JSX, Show } from "solid-js";
import type { QueuedJobs } from "../../../shared/api/jobs.ts";
import type { PlaybackFix, PlaybackReport } from "../../../shared/api/playback.ts";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { countLosses, lossNames } from "../../../shared/plan/planner/loss-words.ts";
import { isWork } from "../../../shared/plan/planner/plan.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { FileName } from "../../base/file-name.tsx";
import { linkTo } from "../../base/router.ts";
import { onPage } from "../../base/wording.ts";
import { counted, dotted, formatNumber, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Card, TextLines } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import { badgeColumn, type Column, PagedTable } from "../../kit/table.tsx";
import { ACTIONS } from "../../plan/actions.tsx";
import { LossCounts } from "../../plan/losses.tsx";
import { QueuedNotice } from "../../plan/queued.tsx";
import { VersionInsteadButton } from "../../plan/version-instead.tsx";
import { Safety } from "../library/safety.tsx";
import { JobDetails } from "../queue/details.tsx";
import { methodBadge } from "./methods.ts";

type Fixed = PlaybackReport["fixed"][number];

const isDue = ({ problem, job }: PlaybackFix): boolean => !problem && !job;

/** Its advice is to let playfit do more to the original. */
const offersVersion = ({ version, problem, job }: PlaybackFix): boolean =>
  version === null &&
  !job &&
  Boolean(
    problem?.parts?.some((part) => typeof part === "object" && ["allowLoss", "maxWork"].includes(part.setting ?? "")),
  );

const whereOf = (version: string | null): string => (version === null ? "in place" : `as the version “${version}”`);

/** Said before the click. */
function outlookOf(due: PlaybackFix[]): string {
  const [inPlace, versions] = partition(due, ({ version }) => version === null);
  const work = [
    inPlace.length > 0 && `change ${counted(inPlace.length, "film")} in place`,
    versions.length > 0 && `make ${counted(versions.length, "version")}, for which the original is only read`,
  ];
  const saved = sumBy(due, ({ saves }) => saves);
  return `These fixes ${work.filter(Boolean).join(", and ")}. They would have made ${counted(saved, "play")} direct.`;
}

export function FixesCard(props: { report: PlaybackReport; days: number }): JSX.Element {
  const due = (): PlaybackFix[] => props.report.fixes.filter(isDue);
  // The films are named, so that nothing is queued which this screen has not shown.
  const queue = action(async (fixes: PlaybackFix[]) => {
    const all: QueuedJobs = { jobs: [], refused: [] };
    for (const paths of chunk(uniq(fixes.map(({ path }) => path)), LARGEST_PAGE)) {
      const { jobs, refused } = await api.queueFixes({ body: { days: props.days, paths } });
      all.jobs.push(...jobs);
      all.refused.push(...refused);
    }
    return all;
  });
  const columns: Column<PlaybackFix>[] = [
    { title: "Film", names: true, cell: (fix) => <FileName path={fix.path} /> },
    {
      title: "Saves",
      fit: "tight",
      cell: (fix) => <span class="figures">{fix.saves > 0 ? counted(fix.saves, "play") : `0 of ${fix.plays}`}</span>,
    },
    {
      title: "Fix",
      fit: "wide",
      cell: (fix) => (
        <TextLines
          of={[
            isWork(fix.action) && `${ACTIONS[fix.action].label}, ${whereOf(fix.version)}`,
            fix.problem && onPage(fix.problem),
          ]}
          notes={[
            !fix.problem && fix.losses.length > 0 && `It loses ${lossNames(fix.losses)}.`,
            dotted(...fix.causes),
            `On ${fix.players.join(", ")}`,
          ]}
        />
      ),
    },
    {
      title: "Actions",
      bare: true,
      fit: "tight",
      cell: (fix) => (
        <div class="row">
          <Show when={isDue(fix)}>
            <Button label={`Fix ${nameOf(fix.path)}`} small disabled={queue.isBusy()} onClick={() => queue.run([fix])}>
              Fix
            </Button>
          </Show>
          <Show when={fix.job}>
            <a href={linkTo("queue")}>In the queue</a>
          </Show>
          <Show when={offersVersion(fix)}>
            <VersionInsteadButton path={fix.path} small />
          </Show>
        </div>
      ),
    },
  ];
  const button = (
    <Button
      look="primary"
      icon={Wrench}
      busy={queue.isBusy()}
      disabled={due().length === 0}
      onClick={() => queue.run(due())}
    >
      Queue all fixes ({formatNumber(due().length)})
    </Button>
  );
  return (
    <Card title="Fixes" about="The one that would have saved most conversions comes first." actions={button}>
      <Failure message={queue.error()} />
      <Show when={queue.result()}>{(queued) => <QueuedNotice of={queued()} />}</Show>
      <Show when={due().length > 0}>
        <p>{outlookOf(due())}</p>
      </Show>
      <LossCounts title="What the work will lose" of={countLosses(due().map(({ losses }) => losses))} />
      <Show when={due().some(({ version }) => version === null)}>
        <Safety />
      </Show>
      <PagedTable
        label="Fixes"
        columns={columns}
        rows={props.report.fixes}
        empty={<p class="muted">There is nothing to fix.</p>}
      />
      <Show when={props.report.moreFilms > 0}>
        <p class="muted small">
          {counted(props.report.moreFilms, "more film")} had fewer conversions, and will show once these are fixed.
        </p>
      </Show>
    </Card>
  );
}

export function FixedCard(props: { fixed: Fixed[] }): JSX.Element {
  const [opened, setOpened] = createSignal<string>();
  const columns: Column<Fixed>[] = [
    { title: "Film", names: true, cell: (each) => <FileName path={each.path} onClick={() => setOpened(each.job)} /> },
    { title: "Fixed", cell: (each) => <TextLines notes={[`Fixed ${whereOf(each.version)}`, formatTime(each.at)]} /> },
    badgeColumn("Next play", ({ next }) => (next ? methodBadge(next) : ["neutral", "Not played since"])),
    {
      title: "Player",
      cell: ({ player, causes, choseOriginal }) => (
        <TextLines
          of={[player]}
          notes={[choseOriginal && "It played the original, not the version.", dotted(...causes)]}
        />
      ),
    },
  ];
  return (
    <Show when={props.fixed.length > 0}>
      <Card title="After a fix" about="How each fixed film played the next time.">
        <PagedTable label="Fixed films" columns={columns} rows={props.fixed} />
        <Show when={opened()} keyed>
          {(id) => <JobDetails id={id} onClose={() => setOpened()} />}
        </Show>
      </Card>
    </Show>
  );
}
