import { formatBitrate } from "../../base/text/units.ts";
import { codecName } from "../../media/info/codecs.ts";
import type { Stream, VideoStream } from "../../media/info/media-info.ts";
import type { Device } from "../devices/device.ts";
import { andOthers } from "../devices/reason.ts";
import { dolbyVisionKind } from "../devices/video-support.ts";
import { LOSS_KINDS, type LossKind } from "../settings/loss-kinds.ts";
import { type Loss, loss } from "./loss.ts";
import { isEnhancementLayer } from "./main-picture.ts";
import type { Attempt, StreamPlan, Warning, WarningCode } from "./plan.ts";
import { playersOf, showsRange } from "./players.ts";
import { soundLosses } from "./sound-losses.ts";
import { starvingDevices } from "./starved.ts";

/** All that a rewrite takes away unasked, the gravest first. The main picture is the first of `streams`. */
export function lossesOf(attempt: Attempt, streams: readonly StreamPlan[], warnings: readonly Warning[]): Loss[] {
  return [
    ...warnings.flatMap((warning) => warnedLoss(attempt, streams, warning) ?? []),
    ...streams.flatMap((stream) => encodingLosses(attempt, stream)),
    ...soundLosses(attempt, streams),
  ].sort((a, b) => LOSS_KINDS.indexOf(a.kind) - LOSS_KINDS.indexOf(b.kind));
}

const KIND_OF_WARNING: Partial<Record<WarningCode, LossKind>> = {
  "resolution-lowered": "resolution",
  "frame-rate-lowered": "frame-rate",
  // Half of the moments that the fields show are gone.
  deinterlaced: "frame-rate",
  "hdr-tone-mapped": "dynamic-range",
  "ass-styling-lost": "subtitle-styling",
};

const KIND_OF_DROPPED: Record<Stream["type"], LossKind> = {
  video: "picture",
  audio: "channels",
  subtitle: "captions",
  attachment: "metadata",
  data: "metadata",
};

function warnedLoss(attempt: Attempt, streams: readonly StreamPlan[], warning: Warning): Loss | undefined {
  const { media } = attempt;
  const { code, stream: index = null } = warning;
  if (code === "metadata-lost") return loss("metadata", index, [], warning);
  const source = media.streams.find((stream) => stream.index === index);
  const players = (stream = source): Device[] => (stream ? playersOf(attempt, stream, media.container) : []);
  // Nothing says which devices show captions, and a viewer may depend on them.
  if (code === "captions-lost") return { ...loss("captions", index, players(), warning), needsConsent: true };
  if (!source) return undefined;

  if (source.type === "video" && code === "dolby-vision-lost") {
    const picture = isEnhancementLayer(source) ? (streams[0]?.source as VideoStream) : source;
    const showing = players(picture).filter((device) => showsRange(device, picture, dolbyVisionKind(source)));
    return loss("dolby-vision", index, showing, warning);
  }
  if (source.type === "video" && code === "hdr10-plus-lost") {
    const showing = players().filter((device) => showsRange(device, source, "hdr10plus"));
    return loss(showing.length > 0 ? "dynamic-range" : "metadata", index, showing, warning);
  }
  const kind = code === "stream-dropped" ? KIND_OF_DROPPED[source.type] : KIND_OF_WARNING[code];
  return kind && loss(kind, index, players(), warning);
}

function encodingLosses(attempt: Attempt, stream: StreamPlan): Loss[] {
  const { source, output, encoding } = stream;
  if (source.type !== "video" || output?.type !== "video" || !encoding) return [];
  const players = playersOf(attempt, source, attempt.media.container);
  const coarser = [
    output.bitDepth < source.bitDepth && `${output.bitDepth}-bit`,
    output.chroma !== source.chroma && output.chroma,
  ].filter(Boolean);
  const message = `The picture is encoded again, as ${[...coarser, codecName(output.codec)].join(" ")}`;
  const losses = [loss("picture", source.index, players, { message })];
  const [starving, ...others] = starvingDevices(attempt, stream);
  if (!starving) return losses;
  const who = andOthers(starving.name, others.length);
  const from = source.bitrate ? ` from ${source.bitrateEstimated ? "about " : ""}${formatBitrate(source.bitrate)}` : "";
  const squeezed = `The picture is squeezed${from} to at most ${formatBitrate(encoding.maxBitrate)} for ${who}`;
  return [loss("bitrate", source.index, players, { message: squeezed }), ...losses];
}
