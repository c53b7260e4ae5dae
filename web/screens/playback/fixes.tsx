import { chunk, groupBy, partition, sumBy, uniq } from "es-toolkit";
import Wrench from "lucide-solid/icons/wrench";
import { For, type JSX, Show } from "solid-js";
import type { QueuedJobs } from "../../../shared/api/jobs.ts";
import type { PlaybackFix, PlaybackReport } from "../../../shared/api/playback.ts";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { countLosses, lossNames } from "../../../shared/plan/planner/loss-words.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { FileName } from "../../base/file-name.tsx";
import { linkTo } from "../../base/router.ts";
import { onPage } from "../../base/wording.ts";
import { counted, dotted, formatNumber } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Card, TextLines } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import { type Column, PagedTable } from "../../kit/table.tsx";
import { ACTIONS } from "../../plan/actions.tsx";
import { LossCounts } from "../../plan/losses.tsx";
import { QueuedNotice } from "../../plan/queued.tsx";
import { VersionInsteadButton } from "../../plan/version-instead.tsx";
import { Safety } from "../library/safety.tsx";

const isDue = ({ problem, job }: PlaybackFix): boolean => !problem && !job;

/** Its advice is to let playfit do more to the original. */
const offersVersion = ({ version, problem, job }: PlaybackFix): boolean =>
  version === null &&
  !job &&
  Boolean(
    problem?.parts?.some((part) => typeof part === "object" && ["allowLoss", "maxWork"].includes(part.setting ?? "")),
  );

export const whereOf = (version: string | null): string =>
  version === null ? "in place" : `as the version “${version}”`;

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
  const queue = action(async (fixes: PlaybackFix[], version?: string | null) => {
    const all: QueuedJobs = { jobs: [], refused: [] };
    for (const paths of chunk(uniq(fixes.map(({ path }) => path)), LARGEST_PAGE)) {
      const { jobs, refused } = await api.queueFixes({ body: { days: props.days, paths, version } });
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
      cell: (fix) => <span class="figures">{counted(fix.saves, "play")}</span>,
    },
    {
      title: "Fix",
      fit: "wide",
      cell: (fix) => (
        <TextLines
          of={[`${ACTIONS[fix.action].label}, ${whereOf(fix.version)}`, fix.problem && onPage(fix.problem)]}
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
            <Button
              label={`Fix ${nameOf(fix.path)} ${whereOf(fix.version)}`}
              small
              disabled={queue.isBusy()}
              onClick={() => queue.run([fix], fix.version)}
            >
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
        rows={props.report.fixes.filter(({ saves }) => saves > 0)}
        empty={<p class="muted">No change to a film would have saved a play.</p>}
      />
      <Unfixed of={props.report.fixes.filter(({ saves }) => saves === 0)} />
      <Show when={props.report.moreFilms > 0}>
        <p class="muted small">
          {counted(props.report.moreFilms, "more film")} had fewer conversions, and will show once these are fixed.
        </p>
      </Show>
    </Card>
  );
}

const MOST_FILMS_NAMED = 3;

/** The plays that no change would have saved. One piece of advice often answers many films. */
function Unfixed(props: { of: PlaybackFix[] }): JSX.Element {
  const byAdvice = (): [string, PlaybackFix[]][] =>
    Object.entries(groupBy(props.of, ({ problem }) => (problem ? onPage(problem) : "")));
  const filmsOf = (fixes: PlaybackFix[]): string => {
    const more = fixes.length - MOST_FILMS_NAMED;
    const names = fixes.slice(0, MOST_FILMS_NAMED).map(({ path }) => nameOf(path));
    return names.join(", ") + (more > 0 ? ` and ${formatNumber(more)} more` : "");
  };
  return (
    <Show when={props.of.length > 0}>
      <h3>What no fix would have saved</h3>
      <For each={byAdvice()}>
        {([advice, fixes]) => (
          <TextLines
            of={[advice]}
            notes={[
              `${counted(
                sumBy(fixes, ({ plays }) => plays),
                "play",
              )} of ${filmsOf(fixes)}`,
            ]}
          />
        )}
      </For>
    </Show>
  );
}
