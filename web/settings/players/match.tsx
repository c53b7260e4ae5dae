import { createSignal, type JSX, Show } from "solid-js";
import type { PlayerJson } from "../../../shared/api/players.ts";
import { MODELS } from "../../../shared/plan/devices/catalog/catalog.ts";
import { APPS, type PlayerApp } from "../../../shared/plan/devices/device.ts";
import { APP_NAMES } from "../../../shared/plan/devices/target.ts";
import { action } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { dotted, formatTime } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Dialog } from "../../kit/dialog.tsx";
import { Select } from "../../kit/fields.tsx";
import { Failure } from "../../kit/notice.tsx";
import { appOf, modelOf } from "../devices/names.ts";
import { loadPlayers } from "./known.ts";

const MODEL_OPTIONS = MODELS.map(({ id, name }) => ({ value: id, label: name })).sort((a, b) =>
  a.label.localeCompare(b.label),
);

export const sightingOf = ({ client, model, lastSeen }: PlayerJson): string =>
  dotted(client, model, lastSeen && `last seen ${formatTime(lastSeen)}`);

/** Where playfit takes the player's limits from. */
export function matchOf({ deviceName, matchedBy, hasProfile }: PlayerJson): string {
  const profile = hasProfile ? "Its app told the server what it plays." : "";
  if (!deviceName) return profile || "playfit does not know this model.";
  const match = {
    user: `You chose ${deviceName}.`,
    model: `Matched to ${deviceName}.`,
    guess: `Taken for ${deviceName}, which is a guess.`,
  };
  return `${match[matchedBy ?? "guess"]} ${profile}`.trim();
}

export function ModelButton(props: { player: PlayerJson }): JSX.Element {
  const [isOpen, setOpen] = createSignal(false);
  const verb = (): string => (props.player.device ? "Change" : "Choose");
  return (
    <>
      <Button label={`${verb()} the model of ${props.player.playerName}`} small onClick={() => setOpen(true)}>
        {verb()} the model
      </Button>
      <Show when={isOpen()}>
        <ModelDialog player={props.player} onClose={() => setOpen(false)} />
      </Show>
    </>
  );
}

function ModelDialog(props: { player: PlayerJson; onClose(): void }): JSX.Element {
  const { player: id, playerName, device, serverKind, matchedBy } = props.player;
  const [model, setModel] = createSignal(MODEL_OPTIONS.find(({ value }) => value === modelOf(device ?? ""))?.value);
  const [wanted, setWanted] = createSignal<PlayerApp>(device ? appOf(device) : serverKind);
  const apps = (): PlayerApp[] =>
    APPS.filter((each) => each === "native" || MODELS.some((known) => known.id === model() && known.apps[each]));
  const app = (): PlayerApp => [wanted(), serverKind].find((each) => apps().includes(each)) ?? "native";
  const save = action(async (chosen: string | null) => {
    await api.changePlayer({ params: { id }, body: { device: chosen } });
    await loadPlayers();
    props.onClose();
  });
  const actions = (
    <>
      <Show when={matchedBy === "user"}>
        <Button onClick={() => save.run(null)}>Let playfit match it</Button>
      </Show>
      <Button
        look="primary"
        busy={save.isBusy()}
        disabled={!model()}
        onClick={() => save.run(`${model()}${app() === "native" ? "" : `@${app()}`}`)}
      >
        Use this model
      </Button>
    </>
  );
  return (
    <Dialog title={`Which model is ${playerName}?`} actions={actions} onClose={props.onClose}>
      <p class="name muted small">{sightingOf(props.player)}</p>
      <div class="halves">
        <Select
          label="Model"
          hint="If yours is missing, take an older one of the same make."
          value={model() ?? ""}
          options={[{ value: "", label: "Choose…" }, ...MODEL_OPTIONS]}
          onChange={setModel}
        />
        <Select
          label="Player app"
          value={app()}
          options={apps().map((value) => ({ value, label: `With ${APP_NAMES[value]}` }))}
          onChange={setWanted}
        />
      </div>
      <Failure message={save.error()} />
    </Dialog>
  );
}
