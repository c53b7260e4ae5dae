import { BITMAP_SUBTITLES } from "../../media/info/codecs.ts";
import type { SubtitleStream } from "../../media/info/media-info.ts";
import type { PlanInput } from "./plan.ts";
import { selectTracks } from "./selection.ts";

/** The picture tracks that may be read are those that `ocrLanguages` would keep, if it were a keep rule for them alone. */
export function mayBeRead({ media, policy }: PlanInput, track: SubtitleStream): boolean {
  if (policy.ocrLanguages === undefined) return true;
  const streams = media.streams.filter(({ codec }) => BITMAP_SUBTITLES.includes(codec));
  const { kept } = selectTracks({ ...media, streams }, { ...policy, keepSubtitles: policy.ocrLanguages }, {}).subtitles;
  return kept.some(({ index }) => index === track.index);
}
