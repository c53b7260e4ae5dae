import Pencil from "lucide-solid/icons/pencil";
import { For, type JSX, Show } from "solid-js";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { isWork, type Plan } from "../../../shared/plan/planner/plan.ts";
import { planJson } from "../../../shared/plan/planner/plan-json.ts";
import { HAS_AGENT, isSignedIn } from "../../base/connection/session.ts";
import type { SavableFile } from "../../base/object-url.ts";
import { linkTo } from "../../base/router.ts";
import { sizeAndLength } from "../../base/words.ts";
import { downloaded } from "../../engines/ffmpeg/wasm.ts";
import { Button } from "../../kit/button.tsx";
import { Progress } from "../../kit/charts.tsx";
import { Select } from "../../kit/fields.tsx";
import { Badge, Disclosure } from "../../kit/layout.tsx";
import { Failure, Notice } from "../../kit/notice.tsx";
import { ACTIONS, ActionBadge } from "../../plan/actions.tsx";
import { ResultView, SaveButton } from "../../plan/result.tsx";
import { ResultPlace } from "../../plan/result-place.tsx";
import { PlanSteps, Warnings } from "../../plan/steps.tsx";
import type { ListedTask } from "../../tasks/task-list.ts";
import { TaskCard } from "../../tasks/view.tsx";
import { choices } from "./choices.ts";
import { EqualCommand } from "./equal-command.tsx";
import type { Film, RunsOn } from "./film.tsx";
import { PlayGrid } from "./play-grid.tsx";
import type { FinishedConversion } from "./result.ts";

export function FilmCard(props: { film: Film; listed: ListedTask }): JSX.Element {
  const { film, listed } = props;
  const verdict = (
    <Show when={!film.result() || film.isOutdated()} fallback={<Badge tone="good">Done and checked</Badge>}>
      <Show when={film.planned()}>{(planned) => <ActionBadge action={planned().plan.action} />}</Show>
    </Show>
  );
  return (
    <TaskCard
      listed={listed}
      name={film.file.name}
      about={sizeAndLength(film.file.size, film.media()?.duration)}
      verdict={verdict}
    >
      <Failure message={film.probe.error()} onRetry={film.probe.refresh} />
      <Show when={!film.plans() && !film.probe.error()}>
        <Progress
          label={downloaded() ? "Getting ffmpeg, once only" : "Looking at the file"}
          detail={downloaded() ? formatBytes(downloaded() ?? 0) : undefined}
        />
      </Show>
      <Show when={film.result()}>{(result) => <FilmResult film={film} result={result()} />}</Show>
      <Show when={film.planned()}>
        {(planned) => <Planning film={film} plan={planned().plan} isBusy={!!listed.step()} />}
      </Show>
    </TaskCard>
  );
}

const PLACES: { value: RunsOn; label: string }[] = [
  { value: "here", label: "In this browser" },
  { value: "agent", label: "On the agent, with its native ffmpeg" },
];

function Planning(props: { film: Film; plan: Plan; isBusy: boolean }): JSX.Element {
  const { film } = props;
  const isStuck = (): boolean => Boolean(film.plans()?.obstacle) && !isSignedIn();
  return (
    <>
      <Show when={isWork(props.plan.action) && film.place() === "here" && !film.plans()?.obstacle}>
        <ResultPlace bytes={props.plan.result.size} isBusy={props.isBusy} />
      </Show>
      <PlayGrid film={film} media={props.plan.source} isBusy={props.isBusy} />
      <div class="stack tight">
        <h3>The plan</h3>
        <p class="muted small">
          {ACTIONS[props.plan.action].about}
          {isWork(props.plan.action) && ` The result takes about ${formatBytes(props.plan.result.size)}.`}
        </p>
      </div>
      <Show when={props.plan.action !== "none"} fallback={<Warnings of={props.plan.warnings} />}>
        <PlanSteps plan={planJson(film.file.name, props.plan)} target={choices().target} />
      </Show>
      <Show when={isWork(props.plan.action)}>
        <Show when={film.plans()?.obstacle}>
          <Notice tone="info" button={isStuck() && HAS_AGENT && { text: "Sign in", href: linkTo("library") }}>
            {film.plans()?.obstacle}{" "}
            {isStuck()
              ? `${HAS_AGENT ? "Sign in to hand it to the agent, or run" : "Run"} this command beside the file.`
              : "It goes to the agent, and comes back converted."}
          </Notice>
        </Show>
        <Show when={isSignedIn() && !film.plans()?.obstacle}>
          <div class="columns">
            <Select
              label="Do the work"
              value={film.place()}
              options={PLACES}
              disabled={props.isBusy}
              onChange={film.setPlace}
            />
          </div>
        </Show>
        <Show when={!isStuck()} fallback={<EqualCommand film={film} />}>
          <Disclosure title="The same as a command">
            <EqualCommand film={film} />
          </Disclosure>
        </Show>
      </Show>
    </>
  );
}

function FilmResult(props: { film: Film; result: FinishedConversion }): JSX.Element {
  const saver = (file: SavableFile): JSX.Element => (
    <SaveButton file={file} isMain={file === props.result.film} onSaved={() => props.film.markSaved(file)} />
  );
  return (
    <ResultView {...props.result.film} isOutdated={props.film.isOutdated()} warnings={props.result.warnings}>
      {saver(props.result.film)}
      <Show when={props.result.sidecars.some(({ folder }) => !folder)}>
        <p class="muted small">Save these too, in the film's folder and under these names.</p>
      </Show>
      <For each={props.result.sidecars}>{saver}</For>
      <For each={props.result.readings}>
        {({ id, track }) => (
          <Button href={linkTo("subtitles", id)} icon={Pencil} look="quiet">
            <span class="name">Review the text ({track})</span>
          </Button>
        )}
      </For>
    </ResultView>
  );
}
