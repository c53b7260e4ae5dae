import { For, type JSX, Show } from "solid-js";
import type { JobJson } from "../../../shared/api/jobs.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { formatBytes, formatDuration } from "../../../shared/base/text/units.ts";
import { jobChanges } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { onPage } from "../../base/wording.ts";
import { capitalised } from "../../base/words.ts";
import { type Stat, Stats } from "../../kit/charts.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Badge } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import { PlanSteps, Warnings } from "../../plan/steps.tsx";
import { JobState, ReviewLinks } from "./job-parts.tsx";

const ORIGINS = {
  api: "A request",
  webhook: "An import",
  "catch-up": "A missed import",
  scan: "A scan",
  playback: "A transcode",
};
const TELLING = {
  pending: ["is yet to be told", "warning"],
  done: ["was told", "good"],
  failed: ["could not be told", "danger"],
} as const;

function statsOf({ sizeBefore, sizeAfter, startedAt, finishedAt, origin, destination }: JobJson): Stat[] {
  const [before, after] = destination === "version" ? ["Original", "Version"] : ["Before", "After"];
  const seconds = startedAt && finishedAt ? (Date.parse(finishedAt) - Date.parse(startedAt)) / 1000 : null;
  return [
    ...(sizeBefore === null ? [] : [{ label: before, figure: formatBytes(sizeBefore) }]),
    ...(sizeAfter === null ? [] : [{ label: after, figure: formatBytes(sizeAfter) }]),
    ...(seconds === null ? [] : [{ label: "Took", figure: formatDuration(seconds) }]),
    { label: "Came from", figure: ORIGINS[origin] },
  ];
}

export function JobDetails(props: { id: string; onClose(): void }): JSX.Element {
  const found = createQuery(() => {
    jobChanges();
    return api.job({ params: { id: props.id } });
  });
  return (
    <Dialog title={nameOf(found.value()?.path ?? "Job")} onClose={props.onClose}>
      <Loaded from={found}>
        {(job) => (
          <>
            <JobState job={job()} />
            <Show when={job().destination === "version"}>
              <Notice tone="info">
                This plan is for the version alone. The original is only read, and loses nothing.
              </Notice>
            </Show>
            <Show when={job().plan}>{(plan) => <PlanSteps plan={plan()} />}</Show>
            <Stats stats={statsOf(job())} />
            <ul class="muted small">
              <For each={[...new Set([job().path, job().output ?? job().path, ...job().sidecars])]}>
                {(path) => <li class="name">{path}</li>}
              </For>
            </ul>
            <Warnings of={job().warnings} />
            <Show when={job().undoProblem}>
              {(problem) => <p class="name muted small">It cannot be undone. {onPage(problem())}</p>}
            </Show>
            <div class="row">
              <For each={job().services}>
                {(service) => (
                  <Badge tone={TELLING[service.status][1]}>
                    {capitalised(service.name)} {TELLING[service.status][0]}
                  </Badge>
                )}
              </For>
              <ReviewLinks job={job()} />
            </div>
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
