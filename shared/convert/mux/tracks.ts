import { PlayfitError } from "../../base/errors.ts";
import { languageTag } from "../../base/languages/language.ts";
import { parseNamedLanguage } from "../../base/languages/track-rules.ts";
import { containerName, holds, MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { codecName, TEXT_SUBTITLES } from "../../media/info/codecs.ts";
import { describeStream } from "../../media/info/describe.ts";
import { lacksDisplayTimes, type Stream } from "../../media/info/media-info.ts";
import { encodingNamed } from "../../media/subtitles/decode.ts";
import { retagged } from "../../plan/planner/picture.ts";
import { type StreamPlan, streamWarnings, type Warning } from "../../plan/planner/plan.ts";
import type { MuxInput } from "./inputs.ts";
import { parseAspect, parseDelay } from "./notation.ts";
import type { TrackOptions } from "./settings.ts";

export type MuxContainer = "mkv" | "mp4";

export type MuxTrack = StreamPlan & {
  /** `input:stream`. */
  id: string;
  input: number;
  /** In seconds. */
  delay: number;
  aspect?: number;
  charset?: string;
  /** Why it cannot be written, and what to do. */
  refusal?: string;
};

export const trackName = ({ id, source }: MuxTrack): string => `${id} (${describeStream(source) || source.type})`;

/** Subtitle files, and tracks whose text playfit can take out and write again. */
export const takesCharset = ({ isText }: MuxInput, { codec }: Stream): boolean =>
  isText || codec === "subrip" || codec === "text";

/** One stream with its options. Nothing is ever encoded but text. */
export function planTrack(
  container: MuxContainer,
  input: MuxInput,
  place: Pick<MuxTrack, "id" | "input" | "source">,
  options: TrackOptions = {},
): MuxTrack {
  const { source, id } = place;
  const track: MuxTrack = { ...place, action: "copy", reasons: [], delay: 0 };
  if (options.enabled === false) return { ...track, action: "drop" };
  if (source.type === "attachment" || source.type === "data") return { ...track, output: source };
  try {
    const { aspect, charset, delay } = options;
    if (aspect && source.type !== "video") throw new Error("Only a picture has an aspect ratio.");
    if (charset && !takesCharset(input, source))
      throw new Error("Only subtitle files and SRT tracks take a character set.");
    const fitted: MuxTrack = {
      ...track,
      delay: parseDelay(`${delay ?? 0}`) / 1000,
      aspect: aspect ? parseAspect(aspect) : undefined,
      charset: charset ? encodingNamed(charset) : undefined,
    };
    return held(container, input, fitted, labelled(source, options));
  } catch (error) {
    throw error instanceof Error ? new PlayfitError("usage", `Track ${id}: ${error.message}`) : error;
  }
}

/** What a copy of a picture loses, though it keeps every packet. */
export function pictureLosses(container: MuxContainer, { media }: MuxInput, { id, source }: MuxTrack): Warning[] {
  if (source.type !== "video") return [];
  return streamWarnings(source, {
    "timestamps-rebuilt":
      lacksDisplayTimes(media, source) &&
      `AVI stores no display times, so the B-frames of track ${id} are timed as they are stored; check that motion is smooth`,
    "dolby-vision-lost":
      container === "mp4" &&
      source.dolbyVision?.profile === 7 &&
      `ffmpeg cannot keep Dolby Vision profile 7 whole in MP4, so track ${id} may play as HDR10; write MKV to keep it`,
  });
}

function labelled(source: Stream, { language, name, forced }: TrackOptions): Stream {
  const named = (typed: string): string | undefined =>
    /^(und)?$/i.test(typed.trim()) ? undefined : languageTag(parseNamedLanguage(typed));
  return {
    ...source,
    language: language === undefined ? source.language : named(language),
    title: name === undefined ? source.title : name.trim() || undefined,
    flags: { ...source.flags, forced: forced ?? source.flags.forced },
  };
}

function held(container: MuxContainer, input: MuxInput, track: MuxTrack, output: Stream): MuxTrack {
  const capacity = MUXER_SUPPORT[container];
  const name = containerName(container);
  const refused = (what = ""): MuxTrack => {
    const elsewhere = container === "mp4" ? "write MKV" : what ? "write MP4" : "convert that file first";
    const refusal = `${name} cannot hold ${what}track ${trackName(track)}; leave that track out, or ${elsewhere}`;
    return { ...track, output, refusal };
  };
  if (output.codec === "unknown") return refused();
  if (output.type === "audio") return capacity.holdsAudio(output.codec) ? { ...track, output } : refused();
  if (output.type === "video") {
    if (!capacity.holdsVideo(output.codec)) return refused();
    if (output.rotation !== 0 && !holds(container, "rotation")) return refused("the rotation of ");
    const pixelAspect = track.aspect ? (track.aspect * output.height) / output.width : output.pixelAspect;
    const picture = { ...retagged({ container }, output), pixelAspect };
    if (picture.tag !== "dvh1" || !input.lacksDvh1) return { ...track, output: picture };
    const refusal = `In MP4, track ${trackName(track)} needs the tag dvh1, which this ffmpeg cannot write; write MKV, or use ffmpeg 7.0 or later`;
    return { ...track, output, refusal };
  }
  // Few players read WebVTT as ffmpeg puts it in Matroska.
  if (capacity.subtitles.includes(output.codec) && output.codec !== "webvtt") {
    return { ...track, output, action: track.charset ? "convert" : "copy" };
  }
  if (!TEXT_SUBTITLES.includes(output.codec) || !capacity.textSubtitles) return refused();
  const message = `${name} takes text as ${codecName(capacity.textSubtitles)}`;
  const reasons = [{ code: "container-codec" as const, message }];
  return { ...track, action: "convert", reasons, output: { ...output, codec: capacity.textSubtitles } };
}
