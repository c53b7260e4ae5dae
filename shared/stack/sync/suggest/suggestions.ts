import { CONTAINERS } from "../../../media/containers/containers.ts";
import type { Stream } from "../../../media/info/media-info.ts";
import { streamReasons } from "../../../plan/devices/playback.ts";
import { summarizeReasons } from "../../../plan/devices/reason.ts";
import type { Target } from "../../../plan/devices/target.ts";
import type { SyncedApp } from "../model.ts";
import type { StoredCondition } from "../state.ts";
import { notTitled, PICTURE_TRAITS, SOUNDS } from "./traits.ts";

/** A new picture takes hours and loses quality, so such a release is turned away. New sound takes minutes. */
export const USUAL_SCORES = { picture: -10_000, sound: -25 };

export type Suggestion = {
  name: string;
  part: "picture" | "sound";
  score: number;
  reason: string;
  signs(app: SyncedApp): StoredCondition[];
};

export const formatName = (trait: string): string => `playfit: ${trait}`;

/** Nothing if the stream plays on every device in some container, since a remux is cheap and loses nothing. */
export function obstacle(stream: Stream, target: Target, passthrough: readonly string[]): string | undefined {
  const common = CONTAINERS.filter(
    (container) =>
      (container === "mkv" || container === "mp4") && target.every(({ containers }) => containers.includes(container)),
  );
  const [fewest] = (common.length > 0 ? common : (["mkv"] as const))
    .map((container) => target.flatMap((device) => streamReasons(device, stream, container, passthrough, target)))
    .sort((a, b) => a.length - b.length);
  return summarizeReasons(fewest ?? [])[0]?.message;
}

/** One for each kind of release that the devices would need converted. */
export function suggestionsFor(target: Target, passthrough: readonly string[], scores = USUAL_SCORES): Suggestion[] {
  const pictures = PICTURE_TRAITS.flatMap(({ name, stream, signs }): Suggestion[] => {
    const reason = obstacle(stream, target, passthrough);
    return reason ? [{ name: formatName(name), part: "picture", score: scores.picture, reason, signs }] : [];
  });
  const tried = SOUNDS.map((sound) => ({ ...sound, reason: obstacle(sound.stream, target, passthrough) }));
  const noneThatPlays = tried.filter(({ reason }) => !reason).map(({ name, pattern }) => notTitled(name, pattern));
  const sounds = tried.flatMap(({ name, sign, reason }): Suggestion[] => {
    const signs = (): StoredCondition[] => [sign, ...noneThatPlays];
    return reason ? [{ name: formatName(`${name} only`), part: "sound", score: scores.sound, reason, signs }] : [];
  });
  return [...pictures, ...sounds];
}
