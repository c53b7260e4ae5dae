import { isEqual, pick } from "es-toolkit";
import pLimit from "p-limit";
import { PlayfitError } from "../../shared/base/errors.ts";
import { DAY_MS } from "../../shared/base/text/units.ts";
import type { Device } from "../../shared/plan/devices/device.ts";
import { PLAYER_PREFIX, resolveTarget } from "../../shared/plan/devices/target.ts";
import { deviceOfPlayer, matchPlayer, withSighting } from "../../shared/plan/playback/match.ts";
import type { Play } from "../../shared/plan/playback/play.ts";
import type { Player } from "../../shared/plan/playback/player.ts";
import { devicesNamedIn } from "../../shared/plan/settings/schema.ts";
import type { MediaServerInstance } from "../../shared/plan/settings/services.ts";
import type { KnownPlayer } from "../../shared/stack/media-servers/sighting.ts";
import type { LiveConfig } from "../base/config/agent-config.ts";
import { readPlayers, writePlayers } from "../base/config/players.ts";
import type { Logger } from "../base/log/logger.ts";
import { askServer } from "../integrations/media-servers/media-server.ts";

type Needs = { config: LiveConfig; logger: Logger; reload(): Promise<void> };

/** A server lists every browser that has ever signed in. */
const MOST_LISTED = 100;

/** All of a player that bears on a plan. */
const limitsOf = (player?: Player): unknown => player && pick(player, ["playerName", "device", "matchedBy", "profile"]);

/** The players that the media servers have seen. */
export class Players {
  private known = new Map<string, Player>();
  private stored = this.known;
  private readonly listeners: (() => void)[] = [];
  private readonly inTurn = pLimit(1);

  constructor(private readonly needs: Needs) {}

  async load(): Promise<void> {
    this.known = new Map((await readPlayers()).map((player) => [player.player, player]));
    this.stored = new Map(this.known);
  }

  /** Hears when a player comes or goes, or what it is taken for changes. */
  listen(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** The latest comes first. */
  all(): Player[] {
    return [...this.known.values()].sort((a, b) => (b.lastSeen ?? "").localeCompare(a.lastSeen ?? ""));
  }

  find(id: string): Player | undefined {
    return this.known.get(id);
  }

  /** Its limits before anything has been learned of it. */
  deviceOf(player: Player): Device | undefined {
    return deviceOfPlayer(player, this.needs.config.current.settings.customDevices);
  }

  notePlay(play: Play): void {
    const server = this.needs.config.current.mediaServers.find(({ name }) => name === play.server);
    if (!server || (this.find(play.player)?.lastSeen ?? "") >= play.at) return;
    this.note(server, { ...play, lastSeen: play.at });
    // A server may hold a client's profile only for as long as its session lasts.
    this.inBackground(play.source === "session" ? this.ask(server).then(() => this.store()) : this.store());
  }

  /** A server that does not answer is passed over. */
  async askServers(): Promise<void> {
    await Promise.all(this.needs.config.current.mediaServers.map((server) => this.ask(server)));
    await this.store();
  }

  /** Forgets those that no server lists and that have not been seen within `playback_days`, unless the user has dealt with them. */
  async expire(): Promise<void> {
    const { settings, mediaServers } = this.needs.config.current;
    const since = new Date(Date.now() - settings.playbackDays * DAY_MS).toISOString();
    const isOld = ({ player, lastSeen, matchedBy }: Player): boolean =>
      (lastSeen ?? "") < since && matchedBy !== "user" && !this.isChosen(player);
    const asked = settings.recordPlayback ? mediaServers : [];
    const lists = await Promise.all(asked.map((server) => this.ask(server)));
    // What a player has taught goes with it, so a server that is down must not seem to have dropped it.
    const mayBeListed = ({ player, server }: Player): boolean =>
      asked.some(({ name }, place) => lists[place]?.includes(player) ?? name === server);
    for (const player of this.all()) if (isOld(player) && !mayBeListed(player)) this.known.delete(player.player);
    this.inBackground(this.store());
  }

  /** With null it goes back to playfit's own match. */
  async setModel(id: string, device: string | null): Promise<Player> {
    const old = this.find(id);
    if (!old) throw new PlayfitError("not-found", `No media server has seen a player with the id "${id}".`);
    const custom = this.needs.config.current.settings.customDevices;
    const [model, ...others] = resolveTarget(device === null ? [] : [device], { custom });
    if (device !== null && (!model || others.length > 0))
      throw new PlayfitError("usage", `"${device}" is a group; name one model.`);
    const player: Player = {
      ...old,
      ...(model ? { device: model.id, matchedBy: "user" } : matchPlayer(old, old.serverKind)),
    };
    if (!this.deviceOf(player) && this.isChosen(id)) {
      throw new PlayfitError(
        "conflict",
        `"${old.playerName}" is among your devices, and nothing else tells what it plays; choose a model.`,
      );
    }
    this.known.set(id, player);
    await this.store();
    return player;
  }

  /** Gives the ids of those that it lists, if it answers. */
  private async ask(server: MediaServerInstance): Promise<string[] | undefined> {
    const listed = (await askServer(server, ({ players }) => players()))?.slice(0, MOST_LISTED);
    for (const seen of listed ?? []) this.note(server, seen);
    return listed?.map(({ player }) => player);
  }

  private note(server: MediaServerInstance, seen: KnownPlayer): void {
    this.known.set(seen.player, withSighting(this.find(seen.player), seen, server));
  }

  private isChosen(id: string): boolean {
    return devicesNamedIn(this.needs.config.current.settings).includes(PLAYER_PREFIX + id);
  }

  /** A change to a chosen player has the agent plan again. */
  private store(): Promise<void> {
    return this.inTurn(async () => {
      const [before, now] = [this.stored, new Map(this.known)];
      if (isEqual(before, now)) return;
      await writePlayers([...now.values()]);
      this.stored = now;
      const changed = [...before.keys(), ...now.keys()].filter(
        (id) => !isEqual(limitsOf(before.get(id)), limitsOf(now.get(id))),
      );
      if (changed.some((id) => this.isChosen(id))) await this.needs.reload();
      if (changed.length > 0) for (const listener of this.listeners) listener();
    });
  }

  private inBackground(work: Promise<void>): void {
    work.catch((error: unknown) =>
      this.needs.logger.for("Playback").errorWithTrace("The players could not be stored", error),
    );
  }
}
