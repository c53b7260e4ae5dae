import type { PLAYBACK_ROUTES } from "../../../shared/api/playback.ts";
import type { Learning } from "../../playback/learning.ts";
import type { PlayStore } from "../../playback/play-store.ts";
import type { Recorder } from "../../playback/recorder.ts";
import type { Handlers } from "../http/handler.ts";

type Needs = { plays: PlayStore; recorder: Recorder; learning: Learning };

export function playbackHandlers({ plays, recorder, learning }: Needs): Handlers<typeof PLAYBACK_ROUTES> {
  return {
    playback: ({ query }) => plays.page(query),
    forgetPlayback: () => {
      const removed = recorder.forget();
      learning.readRecord();
      return { removed };
    },
    readPastPlayback: async () => ({ added: await recorder.readPast(), sources: recorder.sources() }),
  };
}
