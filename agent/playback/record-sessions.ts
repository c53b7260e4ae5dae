import { randomUUID } from "node:crypto";
import { round } from "es-toolkit";
import { toOurPath } from "../../shared/base/paths/path-map.ts";
import type { Play } from "../../shared/plan/playback/play.ts";
import type { MediaServerInstance } from "../../shared/plan/settings/services.ts";
import { isSameViewing } from "../../shared/stack/media-servers/past-play.ts";
import { continues, firstStep, nextStep, type Step } from "../../shared/stack/media-servers/stretch.ts";
import { mediaServer } from "../integrations/media-servers/media-server.ts";
import type { PlayStore } from "./play-store.ts";
import { type FileNeeds, playedFile } from "./played-file.ts";

/** A look that fails is not repeated, since the next is due soon. */
const LIMITS = { timeoutSeconds: 10, retries: 0 };

/** Gives the function that takes one look at what a server plays, and brings the record up to date. */
export function sessionRecorder(
  needs: FileNeeds & { plays: PlayStore },
  instance: MediaServerInstance,
  signal: AbortSignal,
): () => Promise<void> {
  const { plays } = needs;
  const { api } = mediaServer(instance, { ...LIMITS, signal });
  const server = instance.name;
  let lookedAt: number | undefined;

  async function begin({ told, seconds, watch }: Step, earliest: number): Promise<string> {
    const { media, ...file } = await playedFile(needs, toOurPath(instance.pathMap, told.path), signal);
    const [id, at] = [randomUUID(), new Date(Math.max(watch.seenAt - seconds * 1000, earliest)).toISOString()];
    const play: Play = { ...told, ...file, id, at, server, source: "session", seconds: round(seconds, 1) };
    // A log may have told of it first, as when the agent starts in the middle of a viewing.
    for (const other of plays.around(play, watch.seenAt))
      if (other.source === "log" && other.seconds === null && isSameViewing(play, other)) plays.remove(other);
    plays.put(play, media, { watch });
    return id;
  }

  function amend(play: Play, { told, seconds, watch }: Step): string {
    plays.put({ ...play, ...told, path: play.path, seconds: round(seconds, 1) }, undefined, { watch });
    return play.id;
  }

  return async () => {
    const lastLook = lookedAt;
    lookedAt = undefined;
    const sightings = await api.sightings();
    const now = Date.now();
    const going: string[] = [];
    for (const seen of sightings) {
      // Read for each, since the record may have been deleted while the last one's file was probed.
      const before = plays.goingOn(server).find((each) => continues(each, seen, now));
      const step = before ? nextStep(before, seen, now) : firstStep(seen, now, now - (lastLook ?? now));
      going.push(before && !step.isNew ? amend(before.play, step) : await begin(step, lastLook ?? now));
    }
    plays.endAllBut(server, going);
    lookedAt = now;
  };
}
