import { partition } from "es-toolkit";
import Tv from "lucide-solid/icons/tv";
import { createSignal, For, type JSX, Show } from "solid-js";
import type { PlayerJson } from "../../../shared/api/players.ts";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import type { LearnedLimitJson } from "../../../shared/plan/playback/player.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery } from "../../base/query.tsx";
import { counted, dotted, formatTime, sentence } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Badge, Card, Disclosure, TextLines } from "../../kit/layout.tsx";
import { Empty, Failure } from "../../kit/notice.tsx";
import { PAGE_SIZE, Pager } from "../../kit/table.tsx";
import type { Tone } from "../../kit/tone.ts";
import { findPlayers, players } from "../../settings/players/known.ts";
import { ModelButton, matchOf, sightingOf } from "../../settings/players/match.tsx";
import { TestClipsButton } from "./clips.tsx";

const STATES: Record<LearnedLimitJson["state"], [Tone, string]> = {
  applied: ["good", "In use"],
  proposed: ["warning", "Proposed"],
  undone: ["neutral", "Undone"],
};

export function PlayersCard(props: { follow(): void }): JSX.Element {
  const [offset, setOffset] = createSignal(0);
  const limits = createQuery(() => {
    props.follow();
    return api.learnedLimits({ query: { limit: LARGEST_PAGE } });
  });
  const find = action(findPlayers);
  const limitsOf = ({ player }: PlayerJson): LearnedLimitJson[] =>
    limits.value()?.items.filter((each) => each.player === player) ?? [];
  const inOrder = (): PlayerJson[] => partition(players(), (each) => limitsOf(each).length > 0).flat();
  const button = (
    <Button busy={find.isBusy()} onClick={find.run}>
      Ask the servers
    </Button>
  );
  const none = (
    <li>
      <Empty icon={Tv} title="No player has been seen yet">
        <p>A player shows here once it has signed in to a connected media server, or played something.</p>
      </Empty>
    </li>
  );
  return (
    <Card
      title="Players"
      about="Real plays correct what playfit thought of each. That changes the plans wherever the player itself is chosen as a device."
      actions={button}
    >
      <Failure message={find.error() ?? limits.error()} />
      <ul class="stack ruled">
        <For each={inOrder().slice(offset(), offset() + PAGE_SIZE)} fallback={none}>
          {(player) => (
            <li class="stack snug">
              <div class="row spread">
                <div class="grow">
                  <h3 class="name">{player.playerName}</h3>
                  <p class="name small">{matchOf(player)}</p>
                  <p class="name muted small">{dotted(sightingOf(player), counted(player.plays, "play"))}</p>
                </div>
                <div class="row">
                  <Show when={player.choice}>
                    {(choice) => <TestClipsButton device={choice()} name={player.playerName} />}
                  </Show>
                  <ModelButton player={player} />
                </div>
              </div>
              <For each={limitsOf(player)}>{(limit) => <LearnedLimit limit={limit} onChange={limits.refresh} />}</For>
            </li>
          )}
        </For>
      </ul>
      <Pager offset={offset()} total={players().length} onMove={setOffset} />
    </Card>
  );
}

function LearnedLimit(props: { limit: LearnedLimitJson; onChange(): void }): JSX.Element {
  const params = { id: props.limit.id };
  const change = action(async (isWanted: boolean) => {
    await (isWanted ? api.applyLearnedLimit : api.undoLearnedLimit)({ params }).finally(props.onChange);
  });
  const isApplied = (): boolean => props.limit.state === "applied";
  const verb = (): string => (isApplied() ? "Undo" : "Accept");
  return (
    <div class="inset stack tight">
      <div class="row spread">
        <div class="row grow">
          <Badge tone={STATES[props.limit.state][0]}>{STATES[props.limit.state][1]}</Badge>
          <span class="name">{sentence(props.limit.message)}</span>
        </div>
        <div class="row">
          <Button label={`${verb()}: ${props.limit.message}`} small onClick={() => change.run(!isApplied())}>
            {verb()}
          </Button>
          <Show when={props.limit.state === "proposed"}>
            <Button label={`Dismiss: ${props.limit.message}`} small onClick={() => change.run(false)}>
              Dismiss
            </Button>
          </Show>
        </div>
      </div>
      <Failure message={change.error()} />
      <Disclosure title={`The evidence (${props.limit.evidence.length})`}>
        <For each={props.limit.evidence}>
          {({ at, path, message }) => (
            <TextLines of={[sentence(message)]} notes={[dotted(nameOf(path), formatTime(at))]} />
          )}
        </For>
      </Disclosure>
    </div>
  );
}
