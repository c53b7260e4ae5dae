import { throttle } from "es-toolkit";
import Activity from "lucide-solid/icons/activity";
import { createEffect, createSignal, type JSX, Match, on, onCleanup, Show, Switch } from "solid-js";
import type { PlaybackReport } from "../../../shared/api/playback.ts";
import { jobChanges, library, playChanges } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { goTo, linkTo, route } from "../../base/router.ts";
import { Button } from "../../kit/button.tsx";
import { Select } from "../../kit/fields.tsx";
import { Card, Screen, Tabs } from "../../kit/layout.tsx";
import { Empty, Notice } from "../../kit/notice.tsx";
import { loadPlayers } from "../../settings/players/known.ts";
import { PlaybackCharts, PlaybackSummary } from "./charts.tsx";
import { TestClipsCard } from "./clips.tsx";
import { FixedCard } from "./fixed.tsx";
import { FixesCard } from "./fixes.tsx";
import { PlayersCard } from "./players.tsx";
import { PlaysCard } from "./plays.tsx";
import { SourcesCard } from "./sources.tsx";
import { Suggestions } from "./suggestions.tsx";

/** A report plans many films, and a busy queue changes all the time. */
const PAUSE_MS = 2000;

const TABS = [
  { title: "Report", href: linkTo("playback") },
  { title: "Players", href: linkTo("playback", "players") },
  { title: "Record", href: linkTo("playback", "record") },
];

const SPANS = [7, 30, 90, 365].map((days) => ({ value: String(days), label: `The last ${days} days` }));

export function PlaybackScreen(): JSX.Element {
  const [days, setDays] = createSignal(30);
  const [player, setPlayer] = createSignal("");
  const [looks, lookAgain] = createSignal(undefined, { equals: false });
  const lookSoon = throttle(() => lookAgain(), PAUSE_MS);
  onCleanup(lookSoon.cancel);
  createEffect(on([playChanges, jobChanges, library], () => lookSoon(), { defer: true }));
  const part = (): string | undefined => ["players", "record"].find((name) => name === route()[1]);
  /** Whatever loads again when the record may have changed calls this. */
  const follow = (): void => void [looks(), part()];
  const report = createQuery(() => {
    follow();
    return api.playbackReport({ query: { days: days() } });
  });
  createQuery(() => {
    follow();
    return loadPlayers();
  });
  const span = (
    <Show when={!part()}>
      <Select label="Period" bare value={String(days())} options={SPANS} onChange={(value) => setDays(Number(value))} />
    </Show>
  );
  const showPlaysOf = (id: string): void => {
    setPlayer(id);
    goTo("playback", "record");
  };
  return (
    <Screen title="Playback" about="What your media server played directly, and what it had to convert." actions={span}>
      <Tabs label="Playback" tabs={TABS} current={part() ? linkTo(...route().slice(0, 2)) : linkTo("playback")} />
      <Show when={report.value()?.recording === false}>
        <Notice tone="warning" button={{ text: "Open the settings", href: linkTo("settings", "playback") }}>
          Recording is off, so nothing new shows here.
        </Notice>
      </Show>
      <Switch>
        <Match when={part() === "players"}>
          <PlayersCard follow={follow} />
          <TestClipsCard />
        </Match>
        <Match when={part() === "record"}>
          <Loaded from={report}>{(now) => <SourcesCard report={now()} onChange={() => lookAgain()} />}</Loaded>
          <PlaysCard follow={follow} player={player()} onPlayer={setPlayer} />
        </Match>
        <Match when={true}>
          <Loaded from={report}>
            {(now) => (
              <Show when={now().plays + now().logged > 0} fallback={<NothingPlayed report={now()} />}>
                <PlaybackSummary report={now()} />
                <PlaybackCharts report={now()} onPlayer={showPlaysOf} />
                <Suggestions of={now().suggestions} onSaved={report.refresh} />
                <FixesCard report={now()} days={days()} />
                <FixedCard fixed={now().fixed} />
              </Show>
            )}
          </Loaded>
        </Match>
      </Switch>
    </Screen>
  );
}

function NothingPlayed(props: { report: PlaybackReport }): JSX.Element {
  const unconnected = (
    <Empty icon={Activity} title="No media server is connected">
      <p>Connect Plex, Jellyfin or Emby, and playfit learns which files it has to convert, for whom and why.</p>
      <Button look="primary" href={linkTo("settings", "services")}>
        Connect a server
      </Button>
    </Empty>
  );
  return (
    <Card>
      <Show when={props.report.sources.length > 0 || !props.report.recording} fallback={unconnected}>
        <Empty icon={Activity} title="Nothing was played in this period">
          <Show when={props.report.recording}>
            <p>Play something through your media server, and it shows here within a minute.</p>
            <Button href={linkTo("playback", "record")}>See the sources</Button>
          </Show>
        </Empty>
      </Show>
    </Card>
  );
}
