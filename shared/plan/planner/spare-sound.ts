import { byQuality, isSurround } from "../../media/info/codecs.ts";
import type { AudioStream } from "../../media/info/media-info.ts";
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
