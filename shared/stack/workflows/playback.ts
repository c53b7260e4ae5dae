import { type Stream, sampleVideo } from "../../media/info/media-info.ts";
import type { Target } from "../../plan/devices/target.ts";
import type { StoredCondition } from "../sync/state.ts";
import { obstacle } from "../sync/suggest/suggestions.ts";
import { PICTURE_TRAITS, SOUNDS } from "../sync/suggest/traits.ts";
import { matchesFormat } from "./formats.ts";
import type { ReleaseName } from "./release-name.ts";
import type { Explanation } from "./schemas.ts";

export type Players = { target: Target; passthrough: readonly string[] };

const H264 = /(?<![a-z0-9])(?:[xh][ ._]?264|avc)(?![a-z0-9])/i;

/** Tries a typical stream of each kind that the name mentions. */
export function playbackOf(name: ReleaseName, { target, passthrough }: Players): Explanation["playback"] {
  const shows = (conditions: StoredCondition[]): boolean =>
    matchesFormat(conditions, { ...name, title: name.tail }, "radarr") === true;
  const obstacles = (streams: Stream[]): string[] => [
    ...new Set(streams.flatMap((stream) => obstacle(stream, target, passthrough) ?? [])),
  ];
  const height = name.resolution ?? 1080;
  const pictures = [
    ...PICTURE_TRAITS.filter(({ signs }) => shows(signs("radarr"))).map(({ stream }) => stream),
    ...(H264.test(name.tail) ? [sampleVideo({ height, width: Math.round((height * 8) / 9) * 2 })] : []),
  ];
  const sounds = SOUNDS.filter(({ sign }) => shows([sign])).map(({ stream }) => stream);
  const ofPicture = obstacles(pictures);
  // One sound track that plays is enough.
  const ofSound = sounds.some((sound) => obstacles([sound]).length === 0) ? [] : obstacles(sounds);
  if (ofPicture.length > 0) return { verdict: "new-picture", reasons: [...ofPicture, ...ofSound] };

  const untold = [
    ...(pictures.length === 0 ? ["The name gives no video codec"] : []),
    ...(sounds.length === 0 ? ["The name gives no sound format"] : []),
  ];
  const verdict = ofSound.length > 0 ? "new-sound" : untold.length > 0 ? "unknown" : "direct";
  return { verdict, reasons: [...ofSound, ...untold] };
}
