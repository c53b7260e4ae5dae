import { parseLanguage } from "../../base/languages/language.ts";
import { byQuality, isSurround } from "../../media/info/codecs.ts";
import type { AudioStream } from "../../media/info/media-info.ts";
import { statedPurpose } from "../../media/info/stated-purpose.ts";
import { programmeKey, purposeOf } from "../../media/info/track-names.ts";
import { stereoReasons } from "../devices/audio-support.ts";
import type { Device } from "../devices/device.ts";
import type { Reason } from "../devices/reason.ts";
import type { Attempt } from "./plan.ts";
import { playersOf } from "./players.ts";
import { isBetterThan } from "./sound-losses.ts";
import type { SoundPlan } from "./sound-order.ts";

export const SPARE_SOUND: Reason = { code: "not-needed", message: "Another track gives the devices this sound" };

/** A version, and a file that is short of bits, keeps no track that its devices can do without. */
export const dropsSpares = ({ rewrite, request, soundLimit }: Attempt): boolean =>
  rewrite !== undefined && (request.lean === true || (soundLimit !== undefined && !soundLimit.keepsSpares));

/**
 * Tracks with the same key are surely the same sound, so that one may go for another. A disc's tracks often have no
 * language, and a film that may be the only copy gives up none on the word of its language alone.
 */
export function sameSoundKey({ request }: Attempt, tracks: readonly AudioStream[], track: AudioStream): string {
  const key = programmeKey(track);
  const alike = tracks.filter((other) => programmeKey(other) === key);
  const isPair = alike.length === 2 && alike.some((each) => purposeOf(each) === "compatibility");
  if (request.lean && (parseLanguage(track.language) || isPair)) return key;
  // A disc pairs TrueHD with AC-3 of the same sound.
  const whole = alike.find(
    ({ codec, index }) => codec === "truehd" && track.codec === "ac3" && index === track.index - 1,
  );
  const main = statedPurpose(track) === "compatibility" ? alike.find((each) => purposeOf(each) === "main") : undefined;
  return `${key} ${(whole ?? main ?? track).index}`;
}

/** Of the forms of one sound: the best that every device plays, and each other from which some device gets more. */
export function neededForms(
  attempt: Attempt,
  forms: SoundPlan[],
  first?: AudioStream,
  preferred?: AudioStream,
): SoundPlan[] {
  // A nameless stereo track behind the first may be a commentary.
  const isProven = ({ source }: SoundPlan): number =>
    Number(source === first || isSurround(source) || source.flags.default || Boolean(source.title));
  const ranked = forms.toSorted(
    (a, b) =>
      b.output.channels - a.output.channels ||
      isProven(b) - isProven(a) ||
      Number(isBetterThan(b.output, a.output)) - Number(isBetterThan(a.output, b.output)) ||
      Number(b.action === "copy") - Number(a.action === "copy") ||
      byQuality(a.output, b.output),
  );
  const serving = ranked.filter(({ serves }) => serves);
  const lead = serving.find(({ source }) => source === preferred) ?? serving[0];
  if (!lead) return forms;

  const players = ({ output }: SoundPlan): Device[] => playersOf(attempt, output, attempt.container);
  const kept = [lead];
  for (const form of ranked) {
    const gains = (device: Device): boolean =>
      !device.firstAudioOnly &&
      kept.every((other) => !players(other).includes(device) || isAbove(form.output, other.output));
    if (form !== lead && players(form).some(gains)) kept.push(form);
  }
  const wantsStereo = attempt.target.some((device) => stereoReasons(device, lead.output, attempt.container).length > 0);
  const stereo = wantsStereo ? serving.find(({ output }) => !isSurround(output)) : undefined;
  return forms.filter((form) => kept.includes(form) || form === stereo);
}

const isAbove = (one: AudioStream, other: AudioStream): boolean =>
  one.channels >= other.channels && isBetterThan(one, other);
