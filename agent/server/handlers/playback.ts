import type { PLAYBACK_ROUTES } from "../../../shared/api/playback.ts";
import type { PlayStore } from "../../playback/play-store.ts";
import type { Recorder } from "../../playback/recorder.ts";
import type { Handlers } from "../http/handler.ts";
import { notBuilt } from "./not-built.ts";

type Needs = { plays: PlayStore; recorder: Recorder };

export function playbackHandlers({ plays, recorder }: Needs): Handlers<typeof PLAYBACK_ROUTES> {
  return {
    playback: ({ query }) => plays.page(query),
    forgetPlayback: () => ({ removed: recorder.forget() }),
    readPastPlayback: notBuilt,
  };
}
