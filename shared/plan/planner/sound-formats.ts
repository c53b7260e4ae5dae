import { MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { hasCustomLayout, isSurround } from "../../media/info/codecs.ts";
import type { AudioStream } from "../../media/info/media-info.ts";
import { titleAfterEncoding } from "../../media/info/track-names.ts";
import { audioReasons } from "../devices/audio-support.ts";
import { perTarget } from "../devices/per-target.ts";
import type { Reason } from "../devices/reason.ts";
import { entriesFor, exceeds } from "../devices/support.ts";
import { audioCap } from "../settings/caps.ts";
import type { Attempt } from "./plan.ts";
import { playersOf } from "./players.ts";

/** The usual rate for mono, stereo and surround in each codec that playfit encodes. */
const BITRATES: Record<string, [number, number, number]> = {
  aac: [128e3, 192e3, 448e3],
  opus: [96e3, 160e3, 384e3],
  ac3: [192e3, 256e3, 640e3],
  eac3: [192e3, 256e3, 640e3],
};

/** ffmpeg's Dolby encoders stop at 5.1, and more channels of AAC play on few devices. */
const MOST_CHANNELS = 6;

/** Surround in these reaches the speakers as surround; many devices that take 5.1 AAC mix it down. */
const DOLBY_CODECS = ["eac3", "ac3"];
const LOWEST_SURROUND_BITRATE = 256e3;

export const soundReasons = (
  { target, container, policy }: Pick<Attempt, "target" | "container" | "policy">,
  audio: AudioStream,
): Reason[] => audioReasons(target, audio, container, policy.passthrough);

export const playsEverywhere = (attempt: Attempt, audio: AudioStream): boolean =>
  soundReasons(attempt, audio).length === 0;

/** Every device would play it, but for a non-standard channel layout that an encode puts right. */
export const playsOnceRepaired = (attempt: Attempt, audio: AudioStream): boolean =>
  playsEverywhere(attempt, hasCustomLayout(audio) ? { ...audio, layout: "5.1" } : audio);

export const playsSomewhere = (attempt: Attempt, audio: AudioStream): boolean =>
  attempt.target.length === 0 || playersOf(attempt, audio, attempt.container).length > 0;

export const isMixedDown = ({ soundLimit }: Attempt, source: AudioStream): boolean =>
  soundLimit !== undefined && soundLimit.ratesFor(source).surround === undefined;

/** The track in stereo (or mono, if it is), in the first codec that every device plays. */
export function stereoForm(attempt: Attempt, source: AudioStream): AudioStream | undefined {
  return firstPlayable(attempt, forms(attempt, source, ["aac", "opus", "ac3"], Math.min(source.channels, 2)));
}

/** The track with its surround channels, for when it cannot be copied. Devices need not play it. */
export function surroundForm(attempt: Attempt, source: AudioStream): AudioStream | undefined {
  const codecs = source.codec === "aac" ? ["aac", "eac3", "opus"] : ["eac3", "aac", "opus"];
  const candidates = (): Generator<AudioStream> => forms(attempt, source, codecs, MOST_CHANNELS);
  const playable = playsOnceRepaired(attempt, source) ? firstPlayable(attempt, candidates()) : undefined;
  return playable ?? sharedSurroundForm(attempt, source) ?? candidates().next().value;
}

/** The track in 5.1 that every device plays, at a rate that makes it the better choice than stereo. */
export function sharedSurroundForm(attempt: Attempt, source: AudioStream): AudioStream | undefined {
  if (!isSurround(source) || attempt.target.length === 0 || isMixedDown(attempt, source)) return undefined;
  const form = firstPlayable(attempt, forms(attempt, source, DOLBY_CODECS, MOST_CHANNELS));
  return form && isSharedSurround(attempt, form) ? form : undefined;
}

export const isSharedSurround = (attempt: Attempt, form: AudioStream): boolean =>
  DOLBY_CODECS.includes(form.codec) && (form.bitrate ?? 0) >= LOWEST_SURROUND_BITRATE && playsEverywhere(attempt, form);

/** Matroska states only the number of PCM's channels, so players would misplace those of any other layout. */
const USUAL_LAYOUT = /^(mono|stereo|5\.1(\(side\))?|7\.1)$/;

/** A disc's PCM, which Matroska has no place for, with the same samples in a form that it holds. */
export function losslessForm(attempt: Attempt, source: AudioStream): AudioStream | undefined {
  const { channels, layout = "", sampleRate = 48_000 } = source;
  if (!/^pcm_(bluray|dvd)$/.test(source.codec) || !USUAL_LAYOUT.test(layout)) return undefined;
  if (attempt.rewrite !== "mkv" || attempt.request.dropsOriginals || audioCap(attempt.policy)) return undefined;
  if (attempt.soundLimit) return undefined;
  const form = (codec: string, bitrate?: number): AudioStream => ({
    ...source,
    codec,
    bitrate,
    title: titleAfterEncoding(source, codec, channels),
  });
  const flac = form("flac");
  const players = playersOf(attempt, flac, "mkv");
  if (attempt.request.lean && !playsSomewhere(attempt, flac)) return undefined;
  if (playersOf(attempt, source, attempt.media.container).every((device) => players.includes(device))) return flac;
  const bits = source.bitrate === 16 * channels * sampleRate ? 16 : 24;
  return form(`pcm_s${bits}le`, bits * channels * sampleRate);
}

function firstPlayable(attempt: Attempt, candidates: Iterable<AudioStream>): AudioStream | undefined {
  for (const form of candidates) if (playsEverywhere(attempt, form)) return form;
  return undefined;
}

function* forms(
  { rewrite, policy, target, soundLimit }: Attempt,
  source: AudioStream,
  codecs: string[],
  channels: number,
): Generator<AudioStream> {
  const cap = audioCap(policy);
  const share = soundLimit?.ratesFor(source)[channels > 2 ? "surround" : "stereo"] ?? Infinity;
  for (const codec of codecs.filter((each) => !rewrite || MUXER_SUPPORT[rewrite].holdsAudio(each))) {
    const usual = BITRATES[codec]?.[channels > 2 ? 2 : channels - 1] ?? 192e3;
    // A stereo preset names the rate wanted, as far as the codec can use it; for surround it is only a cap.
    const wanted = channels > 2 ? Math.min(usual, cap ?? Infinity) : Math.min(cap ?? usual, channels * 160e3);
    const keepsRate = source.sampleRate === 44_100 && codec !== "opus";
    for (const sampleRate of keepsRate ? [44_100, 48_000] : [48_000]) {
      yield Object.assign({}, source, {
        codec,
        profile: codec === "aac" ? "lc" : undefined,
        channels,
        layout: channels === 1 ? "mono" : channels === 2 ? "stereo" : "5.1",
        sampleRate,
        objects: undefined,
        changesFormat: undefined,
        bitrate: Math.min(wanted, share, bitrateLimit(target, codec, channels)),
        title: titleAfterEncoding(source, codec, channels),
      });
    }
  }
}

/** The highest rate at which every device that has the codec plays it. */
const bitrateLimit = perTarget((target, codec: string, channels: number): number => {
  const limits = target.map((device) => {
    const entries = entriesFor(device.audio, codec).filter((entry) => !exceeds(channels, entry.channels));
    return entries.length > 0 ? Math.max(...entries.map((entry) => entry.bitrate ?? Infinity)) : Infinity;
  });
  return Math.min(...limits);
});
