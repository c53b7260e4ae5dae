import type { PLAYER_ROUTES } from "../../../shared/api/players.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

export function playerHandlers(_needs: object): Handlers<typeof PLAYER_ROUTES> {
  return { players: notBuilt, findPlayers: notBuilt, changePlayer: notBuilt };
}
