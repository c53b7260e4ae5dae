import CircleCheck from "lucide-solid/icons/circle-check";
import Pause from "lucide-solid/icons/pause";
import Play from "lucide-solid/icons/play";
import { createSignal, For, type JSX, lazy, Match, Show, Switch } from "solid-js";
import { JOB_STATUSES, type JobJson, type JobQuery, type JobStatus } from "../../../shared/api/jobs.ts";
import { announce } from "../../base/action.ts";
import { jobChanges, queue, setQueue } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { FileName } from "../../base/file-name.tsx";
import { createPagedQuery, createQuery, type Page, QueryTable } from "../../base/query.tsx";
import { linkTo, route } from "../../base/router.ts";
import { onPage } from "../../base/wording.ts";
import { counted } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Select } from "../../kit/fields.tsx";
import { Card, Screen, Tabs } from "../../kit/layout.tsx";
import { Empty, Notice } from "../../kit/notice.tsx";
import type { Column } from "../../kit/table.tsx";
import { JobDetails } from "./details.tsx";
import { isOpen, JobButtons, JobState, RefusalButtons, ReviewLinks, STATUSES, sizesOf } from "./job-parts.tsx";
import { TrashCard } from "./trash.tsx";
import { WorkersCard } from "./workers.tsx";

const JobReview = lazy(async () => ({ default: (await import("../../subtitles/review/job-review.tsx")).JobReview }));

export function QueueScreen(): JSX.Element {
  const reviewed = (): string | false => route().length > 3 && route().slice(2).join("/");
  return (
    <Show when={reviewed()} fallback={<Lists />} keyed>
      {(place) => <JobReview id={place.split("/")[0] ?? ""} stream={place.split("/")[1] ?? ""} />}
    </Show>
  );
}

function Lists(): JSX.Element {
  const [status, setStatus] = createSignal<JobStatus | "">("");
  const toReview = createQuery(() => jobsNow({ stage: "to-review", limit: 0 }));
  const isPaused = (): boolean => queue()?.paused === true;
  const pause = (
    <Button
      icon={isPaused() ? Play : Pause}
      onClick={() => announce((isPaused() ? api.resume : api.pause)().then(setQueue))}
    >
      {isPaused() ? "Resume" : "Pause"}
    </Button>
  );
  const tabs = (): { title: string; href: string }[] => [
    { title: "Jobs", href: linkTo("queue") },
    {
      title: `To review${toReview.value()?.total ? ` (${toReview.value()?.total})` : ""}`,
      href: linkTo("queue", "review"),
    },
    { title: "Trash", href: linkTo("queue", "trash") },
  ];
  const statuses = (
    <Select
      label="Outcome"
      bare
      value={status()}
      options={[
        { value: "", label: "Every outcome" },
        ...JOB_STATUSES.filter((each) => !isOpen(each)).map((value) => ({ value, label: STATUSES[value].label })),
      ]}
      onChange={setStatus}
    />
  );
  return (
    <Screen
      title="Queue"
      about={queue()?.window && `Work starts only in the daily window, ${queue()?.window}.`}
      actions={pause}
    >
      <Show when={isPaused()}>
        <Notice tone="warning">{queue()?.message ?? "The queue is paused. Jobs that were running will finish."}</Notice>
      </Show>
      <For each={queue()?.waiting.filter(({ reason }) => reason !== queue()?.pausedBy)}>
        {(group) => (
          <Notice tone="info">
            <div class="name">
              {counted(group.jobs, "job")} waiting: {onPage(group)}
            </div>
          </Notice>
        )}
      </For>
      <Tabs label="Lists" tabs={tabs()} current={linkTo(...route())} />
      <Switch
        fallback={
          <>
            <Card title="Now and next">
              <Jobs query={{ stage: "open" }} empty="Nothing is waiting" />
            </Card>
            <WorkersCard />
            <Card title="History" actions={statuses}>
              <Jobs
                query={{ stage: "finished", status: status() || undefined }}
                empty={status() ? "No job has ended that way" : "No job has ended yet"}
              />
            </Card>
          </>
        }
      >
        <Match when={route()[1] === "trash"}>
          <TrashCard />
        </Match>
        <Match when={route()[1] === "review"}>
          <Card title="Subtitles in doubt" about="These jobs read picture subtitles, and were unsure of some cues.">
            <Jobs query={{ stage: "to-review" }} empty="No cue is in doubt" />
          </Card>
        </Match>
      </Switch>
    </Screen>
  );
}

function jobsNow(query: Partial<JobQuery>): Promise<Page<JobJson>> {
  jobChanges();
  return api.jobs({ query });
}

const SIZES_COLUMN: Column<JobJson> = {
  title: "Before and after",
  fit: "tight",
  cell: (job) => sizesOf(job) && <span class="figures small">{sizesOf(job)}</span>,
};

function Jobs(props: { query: Partial<JobQuery>; empty: string }): JSX.Element {
  const [opened, setOpened] = createSignal<string>();
  const jobs = createPagedQuery((page) => jobsNow({ ...props.query, ...page }));
  const empty = <Empty icon={CircleCheck} title={props.empty} />;
  const isForReview = props.query.stage === "to-review";
  const columns: Column<JobJson>[] = [
    {
      title: "File",
      names: true,
      cell: (job) => (
        <FileName
          path={job.status === "done" ? (job.output ?? job.path) : job.path}
          onClick={() => setOpened(job.id)}
        />
      ),
    },
    {
      title: "State",
      fit: "wide",
      cell: (job) => (
        <div class="stack snug">
          <JobState job={job} />
          <RefusalButtons job={job} />
        </div>
      ),
    },
    ...(props.query.stage === "finished" ? [SIZES_COLUMN] : []),
    {
      title: "Actions",
      bare: true,
      fit: "tight",
      cell: (job) => <div class="row">{isForReview ? <ReviewLinks job={job} /> : <JobButtons job={job} />}</div>,
    },
  ];
  return (
    <>
      <QueryTable label={`${props.query.stage} jobs`} columns={columns} from={jobs} empty={empty} />
      <Show when={opened()} keyed>
        {(id) => <JobDetails id={id} onClose={() => setOpened()} />}
      </Show>
    </>
  );
}
