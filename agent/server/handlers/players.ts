import type { PLAYER_ROUTES, PlayerJson } from "../../../shared/api/players.ts";
import { pageOf } from "../../../shared/api/route.ts";
import { ownLimitsOf } from "../../../shared/plan/playback/match.ts";
import type { Player } from "../../../shared/plan/playback/player.ts";
import type { Learning } from "../../playback/learning.ts";
import type { PlayStore } from "../../playback/play-store.ts";
import type { Players } from "../../playback/players.ts";
import type { Handlers } from "../http/handler.ts";

type Needs = { learning: Learning; players: Players; plays: PlayStore };

export function playerHandlers({ learning, players, plays }: Needs): Handlers<typeof PLAYER_ROUTES> {
  const view = (player: Player): PlayerJson => {
    const { profile: _, ...shown } = player;
    const device = learning.deviceOf(player);
    return {
      ...shown,
      deviceName: device?.model?.name ?? null,
      choice: device?.id ?? null,
      limits: device ? JSON.stringify(device) : null,
      hasProfile: ownLimitsOf(player) !== undefined,
      plays: plays.page({ player: player.player, limit: 0, offset: 0 }).total,
    };
  };
  const list = (page = { limit: 100, offset: 0 }): { items: PlayerJson[]; total: number } => {
    const { items, total } = pageOf(players.all(), page);
    return { items: items.map(view), total };
  };
  return {
    players: ({ query }) => list(query),
    findPlayers: () => players.askServers().then(() => list()),
    changePlayer: async ({ params, body }) => view(await players.setModel(params.id, body.device)),
  };
}
