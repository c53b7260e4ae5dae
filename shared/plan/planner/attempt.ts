import { sumBy } from "es-toolkit";
import { audioBitrate } from "../../media/info/bitrates.ts";
import type { MediaInfo, VideoStream } from "../../media/info/media-info.ts";
import { planBudget } from "./budget.ts";
import { planCaptions } from "./captions.ts";
import { withOriginalsBeside } from "./kept-beside.ts";
import { planLeanAttachments } from "./lean-extras.ts";
import { lossesOf } from "./losses.ts";
import { fileMetadataOf, fitMetadata, planAttachments, planTitle } from "./metadata.ts";
import { planPictures } from "./picture.ts";
import {
  type Attempt,
  embedded,
  emptyDraft,
  mergeDrafts,
  type Plan,
  type PlanAction,
  type StreamPlan,
} from "./plan.ts";
import type { Selection } from "./selection.ts";
import { soundWarnings } from "./sound-losses.ts";
import { planSubtitles } from "./subtitles.ts";
import { overTotalReasons } from "./total-bitrate.ts";

/** Plans every stream for one container. */
export function planAttempt(attempt: Attempt, picture: VideoStream, selection: Selection): Plan {
  const { media, target, rewrite } = attempt;
  const { sound, soundBitrate, forPictures } = planBudget(attempt, picture, selection);
  const pictures = planPictures(forPictures, picture, soundBitrate);
  const mostStreams = Math.min(...target.map((device) => device.maxStreams ?? Infinity));
  const room = mostStreams - embedded(pictures.streams).length - embedded(sound.streams).length;
  const subtitles = planSubtitles(attempt, selection.subtitles, room);
  const unwanted = { ...emptyDraft(), streams: selection.dropped, warnings: selection.warnings };
  const attachments =
    rewrite && attempt.request.lean ? planLeanAttachments(attempt, subtitles) : planAttachments(attempt);
  const draft = mergeDrafts([pictures, sound, subtitles, attachments, unwanted]);

  const fitted = rewrite
    ? fitMetadata(rewrite, media, draft.streams)
    : { streams: draft.streams, file: fileMetadataOf(media), warnings: [] };
  const inside = embedded(fitted.streams);
  const leaving = fitted.streams.filter(({ output, sidecar }) => !output || sidecar !== undefined);
  const { reasons, ...titles } = planTitle(attempt);
  const result: MediaInfo = {
    container: attempt.container,
    size: estimatedSize(media, inside),
    duration: media.duration,
    start: 0,
    indexFirst: rewrite ? true : media.indexFirst,
    ...titles,
    keywords: media.keywords,
    ...fitted.file,
    streams: inside.map(({ output }, index) => ({ ...output, index })),
  };
  const captions = planCaptions(attempt, fitted.streams);
  const { streams, warnings } = withOriginalsBeside(attempt, {
    streams: [...inside, ...leaving, ...captions.streams],
    warnings: [...draft.warnings, ...captions.warnings, ...fitted.warnings],
  });
  warnings.push(...selection.audio.kept.flatMap((track) => soundWarnings(track, streams)));
  return {
    ...draft,
    action: draft.refusals.length > 0 ? "refuse" : rewrite ? costliest(inside) : "none",
    source: media,
    result,
    streams,
    reasons: [...overTotalReasons(attempt), ...reasons],
    losses: rewrite ? lossesOf(attempt, streams, warnings) : [],
    warnings,
  };
}

export function costliest(streams: StreamPlan[]): PlanAction {
  const converts = (type: string): boolean =>
    streams.some(({ source, action }) => source.type === type && action === "convert");
  if (converts("video")) return "transcode";
  return converts("audio") ? "audio" : "remux";
}

export function estimatedSize(media: MediaInfo, streams: StreamPlan[]): number {
  if (!media.duration) return media.size;
  const bitrate = sumBy(streams, ({ source, output, encoding }) => {
    if (output?.type === "audio") return audioBitrate(output);
    if (source.type !== "video") return 0;
    const own = source.bitrate ?? (media.size * 8) / (media.duration ?? 1);
    // An encode at constant quality stays far below its ceiling, so it is guessed from the source's rate.
    return encoding ? Math.min(encoding.maxBitrate, own * 2) : own;
  });
  return Math.round((bitrate * media.duration) / 8);
}
