import type { PLAYBACK_ROUTES } from "../../../shared/api/playback.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

export function playbackHandlers(_needs: object): Handlers<typeof PLAYBACK_ROUTES> {
  return { playback: notBuilt, forgetPlayback: notBuilt, readPastPlayback: notBuilt };
}
