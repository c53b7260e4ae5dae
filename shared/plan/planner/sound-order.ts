import { msg } from "../../base/text/message.ts";
import { remembered } from "../../base/text/remember.ts";
import { isMp4Family } from "../../media/containers/containers.ts";
import { byQuality, isSurround } from "../../media/info/codecs.ts";
import type { AudioStream } from "../../media/info/media-info.ts";
import { isMainSound, programmeKey, purposeOf } from "../../media/info/track-names.ts";
import { deviceReason, type Reason } from "../devices/reason.ts";
import type { Attempt, StreamPlan } from "./plan.ts";
import type { Choice } from "./selection.ts";
import { soundReasons } from "./sound-formats.ts";

export type SoundPlan = StreamPlan & {
  source: AudioStream;
  output: AudioStream;
  /** Every device plays it, so it can be the track that starts. */
  serves: boolean;
};

export const REORDERED: Reason = {
  code: "track-order",
  message: "The settings put tracks in the order of the keep rules",
};
export const MADE_DEFAULT: Reason = { code: "default-track", message: "The settings make this the only default track" };

/** Makes sure that the track which starts by itself is one that plays: default, and first where that matters. */
export function arrangeSound(attempt: Attempt, choice: Choice<AudioStream>, plans: SoundPlan[]): StreamPlan[] {
  const { target, rewrite, container, media } = attempt;
  const firstOnly = target.filter((device) => device.firstAudioOnly);
  const wanted = wantedTrack(attempt, choice);
  // A better first track is no reason to rewrite a film, and never overrules the user.
  const mayImprove = rewrite !== undefined && target.length > 0;
  const lead = wanted && leadFor(wanted, plans, mayImprove && !choice.preferred);
  if (!wanted || !lead) return plans;

  const replaced = lead.source !== wanted || (lead.action === "convert" && soundReasons(attempt, wanted).length > 0);
  const firstFails = rewrite !== undefined && (!plans[0]?.serves || container === "ts");
  const starting = plans.find(({ source }) => source.flags.default) ?? plans[0];
  const misleads = mayImprove && starting !== undefined && !isMainSound(starting.source) && isMainSound(wanted);
  const moves = lead !== plans[0] && (replaced || firstOnly.length > 0 || firstFails || misleads);
  const lostDefault =
    media.streams.some((stream) => stream.type === "audio" && stream.flags.default) && !wanted.flags.default;
  const soleDefault =
    replaced ||
    moves ||
    lostDefault ||
    choice.preferred !== undefined ||
    (rewrite !== undefined && isMp4Family(container));

  const leadReasons = [
    ...(lead.source === wanted ? [] : promoted(soundReasons(attempt, wanted))),
    ...(moves && !replaced
      ? firstOnly.map((device) => deviceReason(device, "audio-order", "cannot play any audio track but the first"))
      : []),
    ...(choice.reordered ? [REORDERED] : []),
    ...(choice.preferred && plans.some((plan) => plan.output.flags.default !== (plan === lead)) ? [MADE_DEFAULT] : []),
  ];
  const ordered = moves ? [lead, ...plans.filter((plan) => plan !== lead)] : plans;
  return ordered.map((plan) => {
    const { source, action, output } = plan;
    // Of two tracks made from one default, only one can inherit the flag.
    const inherits = source.flags.default && plan === plans.find((each) => each.source === source);
    const flags = { ...output.flags, default: soleDefault ? plan === lead : inherits };
    const reasons = plan === lead ? [...plan.reasons, ...leadReasons] : plan.reasons;
    return { source, action, output: { ...output, flags }, reasons };
  });
}

/** A library's tracks share a few lists of reasons, each with dozens of devices. */
const promotions = new WeakMap<Reason[], Reason[]>();

function promoted(reasons: Reason[]): Reason[] {
  const promote = (reason: Reason): Reason => ({
    ...reason,
    ...msg`${reason}, so this track starts instead`,
    limit: reason.limit && msg`${reason.limit}, so this track starts instead`,
    promotes: true,
  });
  return remembered(promotions, reasons, () => reasons.map(promote));
}

/** The track whose sound should start. */
export function wantedTrack(
  { target, policy, request, container }: Attempt,
  { kept, preferred }: Choice<AudioStream>,
): AudioStream | undefined {
  const firstOnly = target.some((device) => device.firstAudioOnly);
  // Where only the first track plays, the order that the user asked for also picks the default.
  const flagged = policy.reorder && policy.keepAudio && firstOnly ? [] : kept.filter((track) => track.flags.default);
  // mkvmerge flags every track unless told otherwise, so several flags are no choice.
  const first = request.literalTracks ? undefined : flagged.find(isMainSound);
  if (preferred || first) return preferred ?? first;
  if (container !== "ts") return flagged[0] ?? kept.find(isMainSound) ?? kept[0];
  // A TS keeps no default flag, so only a choice that the next run would make again can stand.
  const mayStart = (track: AudioStream): boolean => isMainSound(track) || purposeOf(track) === "score";
  return flagged.find((track) => purposeOf(track) !== "description") ?? kept.find(mayStart) ?? kept[0];
}

/** The wanted track if it plays, else the best of its programme that does. `widens` prefers surround even then. */
function leadFor(wanted: AudioStream, plans: SoundPlan[], widens: boolean): SoundPlan | undefined {
  const key = programmeKey(wanted);
  const serving = plans.filter((plan) => plan.serves && programmeKey(plan.source) === key);
  const [best] = serving.toSorted((a, b) => b.output.channels - a.output.channels || byQuality(a.output, b.output));
  const own = serving.find((plan) => plan.source === wanted);
  if (!own || !best) return best;
  return widens && isSurround(best.output) && best.output.channels > own.output.channels ? best : own;
}
