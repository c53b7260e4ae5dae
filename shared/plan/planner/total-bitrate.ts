import { clamp, sumBy } from "es-toolkit";
import { flag, msg, set } from "../../base/text/message.ts";
import { formatBitrate, formatCount } from "../../base/text/units.ts";
import type { Container } from "../../media/containers/containers.ts";
import { audioBitrate } from "../../media/info/bitrates.ts";
import { BITMAP_SUBTITLES, isLossless } from "../../media/info/codecs.ts";
import type { MediaInfo, VideoStream } from "../../media/info/media-info.ts";
import { attachedBytes, PEAK_SECONDS, peakWindow } from "../../media/info/peaks.ts";
import type { Reason } from "../devices/reason.ts";
import { exceeds } from "../devices/support.ts";
import { type Attempt, embedded, type Plan, type PlanInput, type StreamPlan, type Written } from "./plan.ts";

// The setting caps the busiest 10 seconds of the whole file. A device's own cap is held against the average, as a server does.

/** Under this, not even the smallest picture is worth watching. */
export const LEAST_PICTURE_BITRATE = 100_000;

/** What a container adds: a share of the streams, and bits a second. A TS pads each frame, and repeats its tables. */
function overheadOf(container: Container, media: MediaInfo): { share: number; fixed: number } {
  const header = 32_000 / peakWindow(media);
  const isTransport = container === "ts" || container === "m2ts";
  return isTransport ? { share: 0.04, fixed: 160_000 + header } : { share: 0.01, fixed: 16_000 + header };
}

const STEADY_SOUND = /^(e?ac3|dts|mp2|pcm_.*)$/;
/** A guess for a header-only plan; a job measures them. */
const PICTURE_SUBTITLE_BITRATE = 150_000;

/** The most that a track of the result takes over the window: as measured, or with room for a rate that varies. */
function loadOf({ peaks }: MediaInfo, { source, action, output }: Written): number {
  const measured = action === "copy" ? peaks?.streams[source.index] : undefined;
  if (measured !== undefined) return measured;
  if (output.type === "subtitle") return BITMAP_SUBTITLES.includes(output.codec) ? PICTURE_SUBTITLE_BITRATE : 500;
  if (output.type !== "audio") return 0;
  return audioBitrate(output) * (STEADY_SOUND.test(output.codec) ? 1 : output.codec === "aac" ? 1.1 : 1.4);
}

export const loadOfTracks = (media: MediaInfo, streams: readonly StreamPlan[]): number =>
  sumBy(embedded(streams), (stream) => loadOf(media, stream));

/** What a cap leaves for the picture, beside the container and tracks that take `load`. */
export function roomUnder(cap: number, { container, media }: Attempt, load: number): number {
  const { share, fixed } = overheadOf(container, media);
  return (cap - fixed) / (1 + share) - load;
}

/** The busiest seconds are never under the average, so that is a floor where they are not measured. */
function knownPeak(media: MediaInfo): number | undefined {
  if (media.peaks) return media.peaks.total;
  return media.duration ? ((media.size - attachedBytes(media)) * 8) / Math.max(media.duration, 1) : undefined;
}

export const allowsInAll = (cap: number): string => `The settings allow ${formatBitrate(cap)} in all`;

const rateText = ({ peaks }: MediaInfo, rate: number): string =>
  peaks ? `reaches ${formatBitrate(rate)} over ${PEAK_SECONDS} seconds` : `averages ${formatBitrate(rate)}`;

/** Why the file as a whole is over the cap. */
export function overTotalReasons({ media, policy: { maxTotalBitrate: cap } }: PlanInput): Reason[] {
  const peak = cap && knownPeak(media);
  if (!cap || !peak || peak <= cap) return [];
  return [{ code: "total-bitrate", message: `${allowsInAll(cap)}, and this file ${rateText(media, peak)}` }];
}

/** Why a copy of this picture would take the new file over the cap. */
export function overRoomReasons({ media, policy, pictureRoom }: Attempt, video: VideoStream): Reason[] {
  if (pictureRoom === undefined) return [];
  const share = clamp(media.duration ?? 1, 0, 1);
  const peak = media.peaks?.streams[video.index] ?? (video.bitrate ? video.bitrate * share : knownPeak(media));
  if (!exceeds(peak, pictureRoom)) return [];
  const left = `which leaves the picture ${pictureRoom > LEAST_PICTURE_BITRATE ? formatBitrate(pictureRoom) : "too little"}`;
  const message = `${allowsInAll(policy.maxTotalBitrate ?? 0)}, ${left}, and it ${rateText(media, peak ?? 0)}`;
  return [{ code: "total-bitrate", message }];
}

/** Only the packets can tell whether the file keeps to the cap. A film no longer than the window has its average for a peak. */
export function peakInDoubt({ media, policy: { maxTotalBitrate: cap } }: Pick<PlanInput, "media" | "policy">): boolean {
  if (!cap || media.peaks || exceeds(knownPeak(media), cap)) return false;
  return media.size * 8 > cap * peakWindow(media) || !media.duration;
}

/** The plan copies something whose peak the header does not tell, and that may take the result over the cap. */
export function copiesUnknownPeaks({ source: media, streams }: Plan, { policy }: Pick<PlanInput, "policy">): boolean {
  const cap = policy.maxTotalBitrate;
  if (!cap || media.peaks || media.size * 8 * 2 <= cap * peakWindow(media)) return false;
  return embedded(streams).some(({ source, action }) => {
    if (action !== "copy") return false;
    if (source.type === "audio") return isLossless(source) || source.bitrate === undefined;
    return source.type === "video" || BITMAP_SUBTITLES.includes(source.codec);
  });
}

/** `load` is the least that the `sounds` and the subtitles can be brought to. */
export function tooLowRefusal(attempt: Attempt, load: number, sounds: number, pictures: number): Reason {
  const { share, fixed } = overheadOf(attempt.container, attempt.media);
  const least = Math.ceil(((load + LEAST_PICTURE_BITRATE * pictures) * (1 + share) + fixed) / 10_000) * 10;
  const cap = flag("maxTotalBitrate", `${(attempt.policy.maxTotalBitrate ?? 0) / 1000}k`);
  const what = sounds > 1 ? `its ${formatCount(sounds, "sound track")} and ` : sounds > 0 ? "the sound and " : "";
  const orFewer = sounds > 1 ? msg`, or keep fewer tracks with ${flag("keepAudio")}` : "";
  const said = msg`${cap} is too low for ${what}a watchable picture; ${set("maxTotalBitrate", `${least}k`)} or more${orFewer}`;
  return { code: "total-bitrate", ...said };
}
