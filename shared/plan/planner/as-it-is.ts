import { type AudioStream, streamsOfType } from "../../media/info/media-info.ts";
import { isMainSound, programmeKey } from "../../media/info/track-names.ts";
import { targetFor } from "../devices/learned.ts";
import { startingSound } from "../devices/playback.ts";
import type { ReasonCode } from "../devices/reason.ts";
import { exceeds } from "../devices/support.ts";
import { containerOptions, unplayedReasons } from "./container-choice.ts";
import type { Plan, PlanInput, StreamPlan } from "./plan.ts";
import { assess } from "./planner.ts";
import { selectTracks } from "./selection.ts";
import { soundReasons } from "./sound-formats.ts";
import { unshownReasons } from "./subtitle-plan.ts";

/** A device plays a file if it plays the container, the main picture and the sound that starts by itself. */
export function unplayedOn(
  { media, target, policy }: PlanInput,
  { streams: [picture] }: { streams: Pick<StreamPlan, "reasons">[] },
): string[] {
  const { container } = media;
  const objectors = new Set<string | undefined>();
  for (const { device } of [...unplayedReasons(targetFor(target, media), container), ...(picture?.reasons ?? [])])
    objectors.add(device);
  const soundsOf = (firstAudioOnly: boolean): Set<string | undefined> => {
    const track = startingSound({ firstAudioOnly }, media);
    return new Set(track && soundReasons({ target, container, policy }, track).map(({ device }) => device));
  };
  const ofDefault = soundsOf(false);
  const ofFirst = soundsOf(true);
  return target
    .filter(({ id, firstAudioOnly }) => objectors.has(id) || (firstAudioOnly ? ofFirst : ofDefault).has(id))
    .map(({ id }) => id);
}

/**
 * Whether the original already serves a version's viewers, so that none is made. What they would never notice, such as
 * further languages or a title tag, does not count. A job's `media` has its measured peak; a scan's is judged by its average.
 */
export function playsAsItIs(asked: PlanInput): boolean {
  const input = { ...asked, request: { ...asked.request, lean: true, inPlace: false, asInPlace: false } };
  const { planned, asItIs } = assess(input);
  if (!asItIs) return false;
  // A version would be a mere copy.
  if (planned.action === "none") return true;
  const judged = { ...input, media: asItIs.source };
  const { media, target, policy, request } = judged;
  const tracks = media.streams.filter(({ type }) => type !== "attachment" && type !== "data");
  return (
    !containerOptions(media.container, targetFor(target, media), policy, request).mustMove &&
    unplayedOn(judged, asItIs).length === 0 &&
    !has(asItIs, "total-bitrate") &&
    !target.some(({ maxStreams }) => exceeds(tracks.length, maxStreams)) &&
    asItIs.streams.every((stream) => !spoilsPicture(stream, asItIs) && !isBurntIn(stream, judged)) &&
    soundServes(judged, asItIs)
  );
}

const has = ({ reasons }: Pick<StreamPlan, "reasons">, ...codes: ReasonCode[]): boolean =>
  reasons.some(({ code }) => codes.includes(code));

/** Players take the first picture, so one behind the main one does no harm. */
const spoilsPicture = ({ source, reasons }: StreamPlan, { streams: [main] }: Plan): boolean =>
  source.type === "video" && source.index <= (main?.source.index ?? 0) && reasons.length > 0;

/** The server would burn these subtitles in, and a version would spare it that. */
function isBurntIn({ source, action, reasons }: StreamPlan, input: PlanInput): boolean {
  if (source.type !== "subtitle") return false;
  if (reasons.some(({ code, device }) => (code === "subtitle-codec" && device) || code === "forced-cues")) return true;
  const unshown = unshownReasons({ ...input, container: input.media.container }, source.codec);
  return action === "drop" && source.flags.default && unshown.length > 0;
}

/** The sound that starts is a wanted one within the caps, and each language that the rules ask for has a track that plays. */
function soundServes({ media, target, policy, request }: PlanInput, asItIs: Plan): boolean {
  const { kept, preferred } = selectTracks(media, policy, request).audio;
  const plansOf = (track: AudioStream): StreamPlan[] => asItIs.streams.filter(({ source }) => source === track);
  const wanted = preferred ?? (policy.reorder && policy.keepAudio ? kept.find(isMainSound) : undefined);
  const startsWell = (track: AudioStream | undefined): boolean =>
    !track ||
    (kept.includes(track) &&
      programmeKey(track) === programmeKey(wanted ?? track) &&
      !plansOf(track).some((plan) => has(plan, "audio-bitrate", "audio-layout", "audio-stereo")));
  const playing = streamsOfType(media.streams, "audio")
    .filter((track) => soundReasons({ target, container: media.container, policy }, track).length === 0)
    .map(programmeKey);
  const named = policy.keepAudio === undefined ? [] : kept.filter((track) => track.language && isMainSound(track));
  return (
    (target.length > 0 ? target : [{}]).every((device) => startsWell(startingSound(device, media))) &&
    named.every((track) => playing.includes(programmeKey(track)))
  );
}
