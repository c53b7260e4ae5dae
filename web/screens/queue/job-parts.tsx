import ArrowUpToLine from "lucide-solid/icons/arrow-up-to-line";
import RotateCw from "lucide-solid/icons/rotate-cw";
import Undo2 from "lucide-solid/icons/undo-2";
import { createSignal, For, type JSX, Show } from "solid-js";
import type { JobJson, JobStatus } from "../../../shared/api/jobs.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { containerName } from "../../../shared/media/containers/containers.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { kindsLost } from "../../../shared/plan/planner/loss-gist.ts";
import { lossNames } from "../../../shared/plan/planner/loss-words.ts";
import { mayTakeVersion } from "../../../shared/plan/versions/instead.ts";
import { announce } from "../../base/action.ts";
import { progress } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { linkTo } from "../../base/router.ts";
import { fieldOnPage, onPage } from "../../base/wording.ts";
import { capitalised, counted, dotted, formatTime, sentence } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Progress } from "../../kit/charts.tsx";
import { Badge } from "../../kit/layout.tsx";
import type { Tone } from "../../kit/tone.ts";
import { taskProgressOf } from "../../plan/progress.ts";
import { VersionInsteadButton } from "../../plan/version-instead.tsx";
import { AllowDialog, refusedKinds } from "./allow-dialog.tsx";
import { UndoDialog } from "./undo-dialog.tsx";

const HIGHEST_PRIORITY = 1000;

export const STATUSES: Record<JobStatus, { label: string; tone: Tone }> = {
  queued: { label: "Queued", tone: "neutral" },
  running: { label: "Running", tone: "accent" },
  done: { label: "Done", tone: "good" },
  skipped: { label: "Skipped", tone: "neutral" },
  failed: { label: "Failed", tone: "danger" },
  cancelled: { label: "Cancelled", tone: "neutral" },
  undone: { label: "Undone", tone: "info" },
};

export const isOpen = (status: JobStatus): boolean => status === "queued" || status === "running";

/** Nothing for the usual job, a conversion in place. */
function kindOf({ kind, destination, version }: JobJson): string | undefined {
  if (destination === "version") return `version “${version}”`;
  if (destination === "download") return "upload";
  return kind === "convert" ? undefined : kind;
}

export function sizesOf({ status, plan, sizeBefore, sizeAfter }: JobJson): string | undefined {
  if (status !== "done" || !plan || sizeBefore === null || sizeAfter === null) return undefined;
  const { from, to } = plan.container;
  return `${containerName(from)} ${formatBytes(sizeBefore)} → ${containerName(to)} ${formatBytes(sizeAfter)}`;
}

export function JobState(props: { job: JobJson }): JSX.Element {
  const step = (): ReturnType<typeof taskProgressOf> => {
    const now = progress[props.job.id] ?? props.job.progress;
    return now ? taskProgressOf(now) : { label: "Looking at the file" };
  };
  const remark = (): string | undefined => {
    const { waiting, error, errorParts, status, services } = props.job;
    const behind = services.find((service) => service.error);
    const spared = status === "skipped" ? whyLeftAlone(props.job.plan) : undefined;
    const left = spared ?? props.job.warnings.find(({ code }) => code === "left-behind");
    if (left) return sentence(onPage(left));
    const failure = status === "cancelled" ? undefined : fieldOnPage(error, errorParts);
    return waiting ? onPage(waiting) : (failure ?? (behind && `${behind.name}: ${behind.error}`));
  };
  const lost = (): string | undefined => {
    const { status, plan, destination } = props.job;
    // The original keeps whatever its version goes without.
    if (destination === "version") return undefined;
    const names = plan && (status === "done" || status === "queued") && lossNames(kindsLost(plan));
    return names ? `${status === "done" ? "Lost" : "Will lose"} ${names}.` : undefined;
  };
  return (
    <Show
      when={props.job.status !== "running"}
      fallback={<Progress {...step()} label={dotted(step().label, props.job.version && kindOf(props.job))} />}
    >
      <div class="stack tight">
        <div class="row">
          <Badge tone={STATUSES[props.job.status].tone}>{STATUSES[props.job.status].label}</Badge>
          <Show when={kindOf(props.job)}>
            {(kind) => (
              <Badge tone="neutral">
                <span class="name">{capitalised(kind())}</span>
              </Badge>
            )}
          </Show>
          <span class="muted small">{formatTime(props.job.finishedAt ?? props.job.createdAt)}</span>
        </div>
        <Show when={lost()}>
          {(text) => (
            <p class="small toned" data-tone="warning">
              {text()}
            </p>
          )}
        </Show>
        <Show when={remark()}>{(text) => <p class="name small">{text()}</p>}</Show>
      </div>
    </Show>
  );
}

const offersVersion = ({ status, kind, destination, plan }: JobJson): boolean =>
  (status === "failed" || status === "skipped") &&
  kind === "convert" &&
  destination === "replace" &&
  plan !== null &&
  mayTakeVersion(plan);

/** The ways past a refusal. They stand below its words, since a row has no room for more buttons. */
export function RefusalButtons(props: { job: JobJson }): JSX.Element {
  const [isAllowing, setAllowing] = createSignal(false);
  const canAllow = (): boolean => refusedKinds(props.job).length > 0;
  return (
    <Show when={offersVersion(props.job) || canAllow()}>
      <div class="row">
        <Show when={offersVersion(props.job)}>
          <VersionInsteadButton path={props.job.path} small />
        </Show>
        <Show when={canAllow()}>
          <Button label={`Allow the loss for ${nameOf(props.job.path)}`} small onClick={() => setAllowing(true)}>
            Allow…
          </Button>
        </Show>
        <Show when={isAllowing()}>
          <AllowDialog job={props.job} onClose={() => setAllowing(false)} />
        </Show>
      </div>
    </Show>
  );
}

export function JobButtons(props: { job: JobJson }): JSX.Element {
  const params = { id: props.job.id };
  const name = (): string => nameOf(props.job.path);
  const [isAsking, setAsking] = createSignal(false);
  return (
    <>
      <Show when={props.job.status === "queued" && props.job.priority < HIGHEST_PRIORITY}>
        <Button
          icon={ArrowUpToLine}
          label={`Do ${name()} first`}
          small
          onClick={() => announce(api.changeJob({ params, body: { priority: HIGHEST_PRIORITY } }))}
        />
      </Show>
      <Show when={isOpen(props.job.status)}>
        <Button label={`Cancel ${name()}`} small onClick={() => announce(api.cancelJob({ params }))}>
          Cancel
        </Button>
      </Show>
      <Show when={!isOpen(props.job.status) && props.job.status !== "done"}>
        <Button icon={RotateCw} label={`Retry ${name()}`} small onClick={() => announce(api.retryJob({ params }))}>
          Retry
        </Button>
      </Show>
      <Show when={props.job.undoable}>
        <Button icon={Undo2} label={`Undo ${name()}`} small onClick={() => setAsking(true)}>
          Undo
        </Button>
      </Show>
      <Show when={isAsking()}>
        <UndoDialog
          original={props.job.path}
          result={props.job.output ?? props.job.path}
          undo={() => api.undoJob({ params })}
          onClose={() => setAsking(false)}
        />
      </Show>
    </>
  );
}

export function ReviewLinks(props: { job: JobJson }): JSX.Element {
  return (
    <For each={props.job.status === "done" ? props.job.reviews : []}>
      {(review) => (
        <Button href={linkTo("queue", "review", props.job.id, review.stream)} small>
          Review {review.doubtful > 0 ? counted(review.doubtful, "cue") : "the text"}
          {props.job.reviews.length > 1 && ` of track ${review.stream}`}
        </Button>
      )}
    </For>
  );
}
