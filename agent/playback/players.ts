import { isEqual, pick } from "es-toolkit";
import pLimit from "p-limit";
import { PlayfitError } from "../../shared/base/errors.ts";
import type { Device } from "../../shared/plan/devices/device.ts";
import { PLAYER_PREFIX, resolveTarget } from "../../shared/plan/devices/target.ts";
import { deviceOfPlayer, matchPlayer } from "../../shared/plan/playback/match.ts";
import type { Play, PlayerNames } from "../../shared/plan/playback/play.ts";
import type { Player } from "../../shared/plan/playback/player.ts";
import type { Settings } from "../../shared/plan/settings/schema.ts";
import type { MediaServerInstance } from "../../shared/plan/settings/services.ts";
import type { LiveConfig } from "../base/config/agent-config.ts";
import { readPlayers, writePlayers } from "../base/config/players.ts";
import type { Logger } from "../base/log/logger.ts";

/** What a server says of a player. */
export type Sighting = PlayerNames & Pick<Player, "lastSeen" | "profile">;

type Needs = {
  config: LiveConfig;
  logger: Logger;
  reload(): Promise<void>;
};

const DAY_MS = 86_400_000;
const NAMES = ["player", "playerName", "client", "platform", "model"] as const;

/** The players that the media servers have seen. */
export class Players {
  private known = new Map<string, Player>();
  private readonly listeners: (() => void)[] = [];
  private readonly inTurn = pLimit(1);

  constructor(private readonly needs: Needs) {}

  async load(): Promise<void> {
    this.known = new Map((await readPlayers()).map((player) => [player.player, player]));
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
    const isNews = (this.find(play.player)?.lastSeen ?? "") < play.at;
    if (server && isNews) void this.note(server, [{ ...pick(play, NAMES), lastSeen: play.at }]);
  }

  /** It is known at once, and stored in its turn. */
  note({ name, kind }: MediaServerInstance, sightings: readonly Sighting[]): Promise<void> {
    const before = this.limits();
    for (const seen of sightings) {
      const old = this.find(seen.player);
      // One source may tell less of a player than another did.
      const names = {
        ...pick(seen, NAMES),
        platform: seen.platform ?? old?.platform ?? null,
        model: seen.model ?? old?.model ?? null,
      };
      const match = old?.matchedBy === "user" ? pick(old, ["device", "matchedBy"]) : matchPlayer(names, kind);
      const lastSeen = (seen.lastSeen ?? "") > (old?.lastSeen ?? "") ? seen.lastSeen : (old?.lastSeen ?? null);
      // A player that the settings name must not lose its limits by being renamed.
      const kept = match.device || !old ? match : pick(old, ["device", "matchedBy"]);
      this.known.set(seen.player, {
        ...names,
        ...kept,
        server: name,
        serverKind: kind,
        lastSeen,
        profile: seen.profile ?? old?.profile,
      });
    }
    return this.store(before).catch((error: unknown) =>
      this.needs.logger.for("Playback").errorWithTrace("The players could not be stored", error),
    );
  }

  /** With null it goes back to playfit's own match. */
  async setModel(id: string, device: string | null): Promise<Player> {
    const old = this.find(id);
    if (!old) throw new PlayfitError("not-found", `No media server has seen a player with the id "${id}".`);
    const models =
      device === null ? [] : resolveTarget([device], { custom: this.needs.config.current.settings.customDevices });
    if (device !== null && models.length !== 1)
      throw new PlayfitError("usage", `"${device}" is a group; name one model.`);
    const match = models[0] ? { device: models[0].id, matchedBy: "user" as const } : matchPlayer(old, old.serverKind);
    const player = { ...old, ...match };
    if (!this.deviceOf(player) && this.isNamedInSettings(id)) {
      throw new PlayfitError(
        "conflict",
        `Nothing else tells what "${old.playerName}" plays, and it is among your devices; choose a model.`,
      );
    }
    const before = this.limits();
    this.known.set(id, player);
    await this.store(before);
    return player;
  }

  /** Forgets those that were last seen before `days` ago, unless the user has chosen or described them. */
  async expire(days: number): Promise<void> {
    const since = new Date(Date.now() - days * DAY_MS).toISOString();
    const gone = this.all().filter(
      ({ player, lastSeen, matchedBy }) =>
        (lastSeen ?? "") < since && matchedBy !== "user" && !this.isNamedInSettings(player),
    );
    if (gone.length === 0) return;
    const before = this.limits();
    for (const { player } of gone) this.known.delete(player);
    await this.store(before);
  }

  private isNamedInSettings(id: string): boolean {
    return devicesNamedIn(this.needs.config.current.settings).includes(PLAYER_PREFIX + id);
  }

  /** All that bears on a plan. */
  private limits(): Map<string, unknown[]> {
    return new Map(
      [...this.known].map(([id, { playerName, device, matchedBy, profile }]) => [
        id,
        [playerName, device, matchedBy, profile],
      ]),
    );
  }

  private store(before: Map<string, unknown[]>): Promise<void> {
    const now = this.limits();
    const changed = [...new Set([...before.keys(), ...now.keys()])].filter(
      (id) => !isEqual(before.get(id), now.get(id)),
    );
    return this.inTurn(async () => {
      // A change that waits behind this one stores both.
      if (changed.length > 0 || this.inTurn.pendingCount === 0) await writePlayers(this.all());
      if (changed.some((id) => this.isNamedInSettings(id))) await this.needs.reload();
      if (changed.length > 0) for (const listener of this.listeners) listener();
    });
  }
}

function devicesNamedIn(settings: Settings): string[] {
  const tables = [settings, ...Object.values(settings.libraries), ...Object.values(settings.versions)];
  return tables.flatMap(({ device = [] }) => device);
}
