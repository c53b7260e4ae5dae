import { parseTrackRules } from "../../base/languages/track-rules.ts";
import { CAPTION_UNITS } from "../../media/captions/carriage.ts";
import { codecName } from "../../media/info/codecs.ts";
import {
  lacksDisplayTimes,
  type MediaInfo,
  NO_FLAGS,
  type SubtitleStream,
  streamsOfType,
  type VideoStream,
} from "../../media/info/media-info.ts";
import { sidecarEnding } from "../../media/subtitles/sidecar-name.ts";
import type { Reason } from "../devices/reason.ts";
import { type Draft, emptyDraft, type PlanInput, type PlanRequest, type StreamPlan } from "./plan.ts";

// A copied picture keeps its closed captions. An encoder may drop or garble them, so every encode saves their text.

const SAVED: Reason = {
  code: "closed-captions",
  message: "An encode can spoil closed captions, so any words in them are saved as text",
};

export const hasReadableCaptions = (media: MediaInfo, video: VideoStream): boolean =>
  video.codec in CAPTION_UNITS && !lacksDisplayTimes(media, video);

/** Captions have no language tag, and so pass every rule that keeps any subtitles. */
export const wantsCaptionText = ({ keepSubtitles }: PlanInput["policy"]): boolean =>
  keepSubtitles === undefined || parseTrackRules(keepSubtitles).length > 0;

/** The text of a caption track. The main one is in the language of the film's first sound. */
export function captionText(media: MediaInfo, video: VideoStream, isMain: boolean): SubtitleStream {
  const language = isMain ? streamsOfType(media.streams, "audio")[0]?.language : undefined;
  const flags = { ...NO_FLAGS, hearingImpaired: true };
  return { type: "subtitle", index: video.index, codec: "subrip", language, flags };
}

/** A name for one more sidecar, beside those of the plan's streams and the `others`. */
export function freeEnding(
  text: SubtitleStream,
  request: PlanRequest,
  streams: readonly StreamPlan[],
  others: readonly string[] = [],
): string {
  const planned = [...streams.flatMap(({ sidecar }) => sidecar ?? []), ...others].map((each) => each.toLowerCase());
  return sidecarEnding(text, [...(request.takenSidecars ?? []), ...planned], request.sidecarCodeFirst);
}

/** What becomes of the captions in the pictures that `streams` encode. */
export function planCaptions({ media, policy, request }: PlanInput, streams: readonly StreamPlan[]): Draft {
  const draft = emptyDraft();
  for (const { source, encoding } of streams) {
    if (source.type !== "video" || !source.closedCaptions || !encoding || !wantsCaptionText(policy)) continue;
    if (hasReadableCaptions(media, source)) {
      const output = captionText(media, source, true);
      const sidecar = freeEnding(output, request, [...streams, ...draft.streams]);
      draft.streams.push({ source, action: "extract", reasons: [SAVED], output, sidecar });
    } else {
      const message = `The closed captions are lost, since playfit cannot read them from this ${codecName(source.codec)} picture`;
      draft.warnings.push({ code: "captions-lost", stream: source.index, message });
    }
  }
  return draft;
}
