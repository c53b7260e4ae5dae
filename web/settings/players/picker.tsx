import { createSignal, For, type JSX, Show } from "solid-js";
import type { PlayerJson } from "../../../shared/api/players.ts";
import { createQuery } from "../../base/query.tsx";
import { Button } from "../../kit/button.tsx";
import { Checkbox } from "../../kit/fields.tsx";
import { Failure } from "../../kit/notice.tsx";
import { DevicePicker, type PickerProps, withChoice } from "../devices/picker.tsx";
import { findPlayers, nameOfDevice, players } from "./known.ts";
import { ModelButton, matchOf, sightingOf } from "./match.tsx";

/** A server that is shared with friends has seen hundreds. */
const FIRST_PLAYERS = 6;

/** The picker wherever the agent is there: the players that its servers have seen, and then the catalogue. */
export function AgentDevicePicker(props: PickerProps): JSX.Element {
  return (
    <div class="stack">
      <SeenPlayers {...props} />
      <DevicePicker {...props} nameOf={nameOfDevice} />
    </div>
  );
}

export function SeenPlayers(props: Pick<PickerProps, "value" | "disabled" | "onChange">): JSX.Element {
  const found = createQuery(findPlayers, "player");
  const [isWhole, setWhole] = createSignal(false);
  const isChosen = ({ choice }: PlayerJson): boolean => choice !== null && props.value.includes(choice);
  // One that is unticked keeps its row, and with it the keyboard's focus.
  const atFirst = [...props.value];
  const shown = (): PlayerJson[] =>
    players().filter(
      (each, at) => isWhole() || at < FIRST_PLAYERS || isChosen(each) || atFirst.includes(each.choice ?? ""),
    );
  const choose = ({ choice }: PlayerJson, isWanted: boolean): void =>
    props.onChange(isWanted && choice ? withChoice(props.value, choice) : props.value.filter((id) => id !== choice));
  return (
    <>
      <Failure message={found.error()} onRetry={found.refresh} />
      <Show
        when={players().length > 0}
        fallback={
          found.value() && (
            <p class="muted small">
              Once a connected media server has seen your players, they are offered here by name.
            </p>
          )
        }
      >
        <div class="stack snug">
          <p class="muted small">Your media server has seen these players.</p>
          <ul class="stack snug">
            <For each={shown()}>
              {(player) => (
                <li class="row spread">
                  <div class="grow">
                    <Checkbox
                      label={player.playerName}
                      checked={isChosen(player)}
                      disabled={props.disabled || !player.choice}
                      onChange={(isWanted) => choose(player, isWanted)}
                    >
                      <strong class="name">{player.playerName}</strong>
                    </Checkbox>
                    <p class="name small">{matchOf(player)}</p>
                    <p class="name muted small">{sightingOf(player)}</p>
                  </div>
                  <ModelButton player={player} />
                </li>
              )}
            </For>
            <Show when={isWhole() || shown().length < players().length}>
              <li>
                <Button small onClick={() => setWhole(!isWhole())}>
                  {isWhole() ? "Show fewer players" : `Show all ${players().length} players`}
                </Button>
              </li>
            </Show>
          </ul>
        </div>
      </Show>
    </>
  );
}
