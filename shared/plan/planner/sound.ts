import { uniq } from "es-toolkit";
import { flag, msg } from "../../base/text/message.ts";
import { remembered } from "../../base/text/remember.ts";
import { formatBitrate } from "../../base/text/units.ts";
import { containerName, MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { audioBitrate } from "../../media/info/bitrates.ts";
import {
  byQuality,
  channelsName,
  codecName,
  hasCustomLayout,
  isLossless,
  isSurround,
} from "../../media/info/codecs.ts";
import type { AudioStream } from "../../media/info/media-info.ts";
import { programmeKey } from "../../media/info/track-names.ts";
import { AUDIO_BITRATE_SLACK, stereoReasons } from "../devices/audio-support.ts";
import type { Reason } from "../devices/reason.ts";
import { exceeds } from "../devices/support.ts";
import { audioCap } from "../settings/caps.ts";
import { withOriginalLanguage } from "./found-labels.ts";
import { mayGoBeside } from "./kept-beside.ts";
import { type Attempt, type Draft, emptyDraft, type SoundRates } from "./plan.ts";
import { playersOf } from "./players.ts";
import type { Choice } from "./selection.ts";
import {
  isMixedDown,
  isSharedSurround,
  losslessForm,
  playsEverywhere,
  playsOnceRepaired,
  playsSomewhere,
  sharedSurroundForm,
  soundReasons,
  stereoForm,
  surroundForm,
} from "./sound-formats.ts";
import { isBetterThan } from "./sound-losses.ts";
import { arrangeSound, type SoundPlan } from "./sound-order.ts";
import { dropsSpares, neededForms, SPARE_SOUND, sameSoundKey } from "./spare-sound.ts";

/** Gives each programme (a language's film sound, a commentary) one track that every device plays, and loses no other. */
export function planSound(attempt: Attempt, choice: Choice<AudioStream>): Draft {
  const { kept } = choice;
  const draft = emptyDraft();
  const programmes = new Map<string, AudioStream[]>();
  const keyOf = (track: AudioStream): string =>
    dropsSpares(attempt) ? sameSoundKey(attempt, kept, track) : programmeKey(track);
  for (const track of kept) remembered(programmes, keyOf(track), () => []).push(track);
  const staying: SoundPlan[] = [];
  for (const tracks of programmes.values()) {
    const forms = planProgramme(attempt, tracks, draft);
    const needed = dropsSpares(attempt) ? neededForms(attempt, forms, tracks[0], choice.preferred) : forms;
    const spare = uniq(forms.map(({ source }) => source)).filter(
      (track) => !needed.some(({ source }) => source === track),
    );
    draft.streams.push(...spare.map((source) => ({ source, action: "drop" as const, reasons: [SPARE_SOUND] })));
    staying.push(...needed);
  }
  staying.sort((a, b) => kept.indexOf(a.source) - kept.indexOf(b.source));
  draft.streams.unshift(...arrangeSound(attempt, choice, staying));
  return withOriginalLanguage(attempt, draft);
}

/** Adds dropped tracks and refusals to `draft`, and gives the tracks that stay. */
function planProgramme(attempt: Attempt, tracks: AudioStream[], draft: Draft): SoundPlan[] {
  for (const track of tracks) {
    if (!attempt.rewrite || (track.codec !== "unknown" && track.channels !== 0)) continue;
    const said = msg`ffmpeg cannot read audio stream ${track.index}, so it would be lost; update ffmpeg, or remove it with ${flag("keepAudio")}`;
    draft.refusals.push({ code: "unreadable-track", ...said });
  }
  const own = tracks.map((track) => ownPlan(attempt, track, draft));
  const serving = own.filter((plan) => plan.serves && stereoDemands(attempt, plan.output).length === 0);
  // A nameless track behind the first may be a commentary, so the film's own sound is never given up on its word.
  const [first] = own;
  const unproven =
    first &&
    !first.serves &&
    serving.length > 0 &&
    serving.every(({ source, output }) => !source.title && !source.flags.default && !isSurround(output));
  const standInNeeded =
    serving.length === 0 ||
    (unproven && dropsSpares(attempt)) ||
    (unproven && attempt.policy.surround === "drop" && isSurround(first.source) && !isHeard(attempt, first.source));
  if (unproven && !standInNeeded && attempt.rewrite) {
    const message = `Audio stream ${serving[0]?.source.index} has no name, and is taken for the same sound as stream ${first.source.index}; check that it is no commentary`;
    draft.warnings.push({ code: "audio-assumed", stream: serving[0]?.source.index, message });
  }
  const lacking = standInNeeded
    ? tracks.filter((track) => serving.every(({ source }) => source !== track)).sort(byQuality)
    : [];
  const hasSurround = own.some((plan) => plan.serves && isSurround(plan.output));
  const widest = hasSurround ? undefined : lacking.find((track) => sharedSurroundForm(attempt, track));
  const best = widest ?? lacking[0];

  return own.flatMap((plan): SoundPlan[] => {
    const { source } = plan;
    const unplayed = !plan.serves && !(isHeard(attempt, source) && playsSomewhere(attempt, plan.output));
    const dropsSurround = unplayed && isSurround(source) && attempt.policy.surround === "drop";
    const isStoodFor = own.some((other) => standsFor(attempt, other, plan));
    if (source !== best) {
      if (!dropsSurround) return isStoodFor ? [] : [plan];
      const message = "The settings drop surround sound that no device plays";
      const reasons: Reason[] = [...soundReasons(attempt, source), { code: "surround-dropped", message }];
      draft.streams.push({ source, action: "drop", reasons });
      return [];
    }
    const standIns = standInsFor(attempt, plan, widest && sharedSurroundForm(attempt, widest), draft);
    // Lossy stereo that nothing plays has nothing that its stand-in lacks.
    if (dropsSurround || isStoodFor || (unplayed && !isSurround(source) && !isLossless(source))) return standIns;
    const named = standIns.map((standIn) => namedApart(standIn, plan.output));
    return plan.serves ? [plan, ...named] : [...named, plan];
  });
}

/** A track that is kept whole beside the film needs no lossy form in it, where a copied one does as well. */
function standsFor(attempt: Attempt, copy: SoundPlan, { source, action, output }: SoundPlan): boolean {
  if (action !== "convert" || copy.action !== "copy" || copy.output.channels < output.channels) return false;
  if (isLossless(output) || !isSurround(copy.output)) return false;
  if (!isBetterThan(source, copy.output) || !mayGoBeside(attempt, source)) return false;
  const players = playersOf(attempt, copy.output, attempt.container);
  const isDropped = attempt.policy.surround === "drop" && players.length === 0;
  return !isDropped && playersOf(attempt, output, attempt.container).every((device) => players.includes(device));
}

/** Some device plays the track, as the film is today or as it will be. */
const isHeard = (attempt: Attempt, source: AudioStream): boolean =>
  playsSomewhere(attempt, source) || playsSomewhere({ ...attempt, container: attempt.media.container }, source);

/** `surround` if there is such a form, and stereo if there is none or a device wants it as well. */
function standInsFor(attempt: Attempt, own: SoundPlan, surround: AudioStream | undefined, draft: Draft): SoundPlan[] {
  const { source } = own;
  const made = (form: AudioStream | undefined, demands: Reason[]): SoundPlan => ({
    ...converted(attempt, source, form, demands.length > 0 ? demands : own.reasons, draft),
    serves: true,
  });
  const stereo = (demands: Reason[]): SoundPlan => made(stereoForm(attempt, source), demands);
  if (own.serves) return [stereo(stereoDemands(attempt, own.output))];
  if (!surround) return [stereo(soundReasons(attempt, source))];
  const demands = stereoDemands(attempt, surround);
  return [made(surround, soundReasons(attempt, source)), ...(demands.length > 0 ? [stereo(demands)] : [])];
}

function namedApart(standIn: SoundPlan, beside: AudioStream): SoundPlan {
  const { title, channels, codec } = standIn.output;
  if (!title || title !== beside.title) return standIn;
  const difference = isSurround(standIn.output) ? codecName(codec) : channelsName(channels);
  return { ...standIn, output: { ...standIn.output, title: `${title} (${difference})` } };
}

/** What becomes of the track itself: a copy, unless the container, a cap or its channel layout rules that out. */
function ownPlan(attempt: Attempt, source: AudioStream, draft: Draft): SoundPlan {
  const plays = playsEverywhere(attempt, source);
  const obstacles = copyObstacles(attempt, source);
  if (obstacles.length === 0) return { source, action: "copy", reasons: [], output: source, serves: plays };
  const whole = losslessForm(attempt, source);
  if (whole)
    return { source, action: "convert", reasons: obstacles, output: whole, serves: playsEverywhere(attempt, whole) };
  const staysSurround = isSurround(source) && !isMixedDown(attempt, source);
  const form = staysSurround ? surroundForm(attempt, source) : stereoForm(attempt, source);
  const plan = converted(attempt, source, form, uniq([...soundReasons(attempt, source), ...obstacles]), draft);
  const fitsAll = playsOnceRepaired(attempt, source)
    ? playsEverywhere(attempt, plan.output)
    : isSharedSurround(attempt, plan.output);
  return { ...plan, serves: !staysSurround || fitsAll };
}

function copyObstacles(attempt: Attempt, audio: AudioStream): Reason[] {
  const { media, rewrite, policy, target, soundLimit } = attempt;
  const reasons: Reason[] = [];
  const cap = audioCap(policy);
  const rate = audio.bitrate ?? (isLossless(audio) ? Infinity : undefined);
  if (exceeds(rate, cap, AUDIO_BITRATE_SLACK)) {
    const found = audio.bitrate ? formatBitrate(audio.bitrate) : "lossless";
    reasons.push({
      code: "audio-bitrate",
      message: `The settings allow ${formatBitrate(cap ?? 0)}, and this is ${found}`,
    });
  }
  if (soundLimit && isOverLimit(attempt, audio, soundLimit.ratesFor(audio))) reasons.push(soundLimit.reason);
  // Where a track that nothing plays would be dropped, its channels may still reach some device in another format.
  if (dropsSpares(attempt) && !playsSomewhere(attempt, audio)) reasons.push(...soundReasons(attempt, audio));
  if (hasCustomLayout(audio) && target.length > 0) {
    reasons.push({ code: "audio-layout", message: "A non-standard AAC channel layout silences or crashes players" });
  }
  const capacity = rewrite && MUXER_SUPPORT[rewrite];
  // With no device to ask, a track that is already in this container is taken to be at home there.
  const vouchedFor = target.length > 0 ? playsSomewhere(attempt, audio) : rewrite === media.container;
  if (capacity && !capacity.suitsAudio(audio.codec) && !(vouchedFor && capacity.holdsAudio(audio.codec))) {
    reasons.push({
      code: "container-codec",
      message: `${containerName(rewrite)} does not suit ${codecName(audio.codec)}`,
    });
  }
  return reasons;
}

function isOverLimit({ media }: Attempt, audio: AudioStream, { surround = 0, stereo }: SoundRates): boolean {
  const rate = audio.bitrate ?? media.peaks?.streams[audio.index] ?? audioBitrate(audio);
  return exceeds(rate, isSurround(audio) ? surround : stereo, AUDIO_BITRATE_SLACK);
}

const stereoDemands = ({ target, container }: Attempt, audio: AudioStream): Reason[] =>
  target.flatMap((device) => stereoReasons(device, audio, container));

function converted(
  attempt: Attempt,
  source: AudioStream,
  form: AudioStream | undefined,
  reasons: Reason[],
  draft: Draft,
): SoundPlan {
  if (!form) {
    const message = `The devices share no audio codec that playfit can write in ${containerName(attempt.container)}; choose fewer devices or another container`;
    draft.refusals.push({ code: "no-encoding", message });
  }
  return { source, action: "convert", reasons, output: form ?? source, serves: false };
}
