import { CAPACITIES } from "../containers/containers.ts";
import { audioReasons, soundFormatKey } from "../devices/audio-support.ts";
import type { Reason } from "../devices/reason.ts";
import { entriesFor, exceeds } from "../devices/support.ts";
import type { Target } from "../devices/target.ts";
import type { AudioStream } from "../media/media-info.ts";
import { titleAfterEncoding } from "../media/track-names.ts";
import { audioCap } from "../settings/caps.ts";
import { remembered } from "../text/remember.ts";
import type { Attempt } from "./plan.ts";

/** The usual rate for mono, stereo and surround in each codec that playfit encodes. */
const BITRATES: Record<string, [number, number, number]> = {
  aac: [128e3, 192e3, 448e3],
  opus: [96e3, 160e3, 384e3],
  ac3: [192e3, 256e3, 640e3],
  eac3: [192e3, 256e3, 640e3],
};

/** ffmpeg's Dolby encoders stop at 5.1, and more channels of AAC play on few devices. */
const MOST_CHANNELS = 6;

const verdicts = new WeakMap<Target, Map<string, Reason[]>>();
const MOST_VERDICTS = 2000;

/** One plan asks this dozens of times, and mostly of the same few formats. */
export function soundReasons({ target, container, policy }: Attempt, audio: AudioStream): Reason[] {
  const known = verdicts.get(target) ?? new Map<string, Reason[]>();
  verdicts.set(target, known);
  if (known.size >= MOST_VERDICTS) known.clear();
  const key = `${soundFormatKey(audio)} ${audio.bitrate} ${container} ${policy.passthrough}`;
  return remembered(known, key, () =>
    target.flatMap((device) => audioReasons(device, audio, container, policy.passthrough)),
  );
}

export const playsEverywhere = (attempt: Attempt, audio: AudioStream): boolean =>
  soundReasons(attempt, audio).length === 0;

export function playsSomewhere(attempt: Attempt, audio: AudioStream): boolean {
  const refusing = new Set(soundReasons(attempt, audio).map(({ device }) => device));
  return attempt.target.length === 0 || attempt.target.some(({ id }) => !refusing.has(id));
}

/** The track in stereo (or mono, if it is), in the first codec that every device plays. */
export function stereoForm(attempt: Attempt, source: AudioStream): AudioStream | undefined {
  return forms(attempt, source, ["aac", "opus", "ac3"], Math.min(source.channels, 2)).find((form) =>
    playsEverywhere(attempt, form),
  );
}

/** The track with its surround channels, for when it cannot be copied. Devices need not play it. */
export function surroundForm(attempt: Attempt, source: AudioStream): AudioStream | undefined {
  const codecs = source.codec === "aac" ? ["aac", "eac3", "opus"] : ["eac3", "aac", "opus"];
  const candidates = forms(attempt, source, codecs, MOST_CHANNELS);
  const playable = playsEverywhere(attempt, source)
    ? candidates.find((form) => playsEverywhere(attempt, form))
    : undefined;
  return playable ?? candidates[0];
}

function forms(attempt: Attempt, source: AudioStream, codecs: string[], channels: number): AudioStream[] {
  const { rewrite, policy, target } = attempt;
  const cap = audioCap(policy);
  return codecs
    .filter((codec) => !rewrite || CAPACITIES[rewrite].holdsAudio(codec))
    .flatMap((codec) => {
      const usual = BITRATES[codec]?.[channels > 2 ? 2 : channels - 1] ?? 192e3;
      // A stereo preset names the rate wanted, as far as the codec can use it; for surround it is only a cap.
      const wanted = channels > 2 ? Math.min(usual, cap ?? Infinity) : Math.min(cap ?? usual, channels * 160e3);
      const deviceLimits = target.map((device) => {
        const entries = entriesFor(device.audio, codec).filter((entry) => !exceeds(channels, entry.channels));
        return entries.length > 0 ? Math.max(...entries.map((entry) => entry.bitrate ?? Infinity)) : Infinity;
      });
      const keepsRate = source.sampleRate === 44_100 && codec !== "opus";
      return (keepsRate ? [44_100, 48_000] : [48_000]).map((sampleRate) => ({
        ...source,
        codec,
        profile: codec === "aac" ? "lc" : undefined,
        channels,
        layout: { 1: "mono", 2: "stereo" }[channels] ?? "5.1",
        sampleRate,
        changesFormat: undefined,
        bitrate: Math.min(wanted, ...deviceLimits),
        title: titleAfterEncoding(source, codec, channels),
      }));
    });
}
