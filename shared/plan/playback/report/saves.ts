import { isEqual } from "es-toolkit";
import { type MediaInfo, type Stream, streamsOfType } from "../../../media/info/media-info.ts";
import { shareLanguage } from "../../../media/info/purpose.ts";
import { isForced, programmeKey } from "../../../media/info/track-names.ts";
import type { Device } from "../../devices/device.ts";
import { targetFor } from "../../devices/learned.ts";
import { startingSound, streamReasons } from "../../devices/playback.ts";
import type { Reason } from "../../devices/reason.ts";
import { containerReasons, exceeds, showsSubtitle } from "../../devices/support.ts";
import type { Target } from "../../devices/target.ts";
import { embedded, type Plan, type StreamPlan } from "../../planner/plan.ts";
import { isPlainText } from "../../planner/styled-text.ts";
import type { Play } from "../play.ts";
import { type Fault, faultsOf, type Shown, shownIn } from "./faults.ts";

/** A play and what it asks of a fix: that `target`, which is its player's device, plays the result. */
export type Trial = { play: Play; target: Target; passthrough: readonly string[] };

type Change = Pick<Plan, "source" | "result" | "streams">;

/**
 * Whether the play would have been direct with the plan's result in place of its source, whatever its rate. The device
 * has to play the result, and each thing that the server named has to have changed.
 */
export function answersFaults(trial: Trial, plan: Change): boolean {
  const { play, target } = trial;
  const faults = faultsOf(play);
  if (faults.length === 0 && !play.rateLimited) return false;
  const { result } = plan;
  const before = shownIn(plan.source, play);
  const [video] = streamsOfType(result.streams, "video");
  const opens = (device: Device): boolean =>
    !exceeds(result.streams.length, device.maxStreams) &&
    containerReasons(device, result.container).every(
      ({ assumed }) => assumed && result.container === plan.source.container,
    );
  // What a server let pass when it gave its reasons outranks the catalogue, and what was seen to play needs no assumption.
  const isTold = !play.reasonsInferred && !play.rateLimited && play.reasons.length > 0;
  const isAsOpened =
    isTold && result.container === plan.source.container && !faults.some(({ part }) => part === "container");
  if (!isAsOpened && !targetFor(target, result).every(opens)) return false;
  if (faults.some(({ part }) => part === "subtitle") && !showsSubtitles(target, plan, before)) return false;

  return soundsFor(trial, plan, before).some((audio) => {
    const after: Shown = { media: result, video, audio };
    const isNew = (type: "video" | "audio"): boolean => !isCopyOf(plan, before[type], after[type]);
    const plays = (type: "video" | "audio"): boolean => {
      const isUnblamed = !isNew(type) && !faults.some(({ part }) => part === type);
      const passed = isTold ? objections(trial, before[type], plan.source).map(({ code }) => code) : [];
      return objections(trial, after[type], result).every(
        ({ assumed, code }) => isUnblamed && (assumed || passed.includes(code)),
      );
    };
    const isAnswered = ({ part, trait }: Fault): boolean => {
      if (part === "subtitle") return true;
      if (part === "container") return !isEqual(trait?.(before), trait?.(after));
      // Plex also converts sound that a player takes, to send it along with a new picture.
      if (part === "audio" && play.reasonsInferred && play.video === "convert") return true;
      // A device may take a stream in one container and not in another.
      if (!isNew(part) && objections(trial, before[part], plan.source).length > 0) return true;
      return trait && !play.reasonsInferred ? !isEqual(trait(before), trait(after)) : isNew(part);
    };
    return plays("video") && plays("audio") && faults.every(isAnswered);
  });
}

/** Whether a file of this size fits what the viewer's quality or line let through. `cap` is a limit that it keeps to. */
export function fitsRate({ rateLimited, bitrate }: Play, { size, duration }: MediaInfo, cap = Infinity): boolean {
  if (!rateLimited) return true;
  return bitrate !== null && Math.min(cap, duration ? (size * 8) / duration : Infinity) <= bitrate;
}

function objections({ target, passthrough }: Trial, stream: Stream | undefined, { container }: MediaInfo): Reason[] {
  return stream ? target.flatMap((device) => streamReasons(device, stream, container, passthrough)) : [];
}

/** The result's streams are numbered in the order of their plans. */
const madeFrom = ({ streams }: Change, { index }: Stream): StreamPlan | undefined => embedded(streams)[index];

function isCopyOf(plan: Change, old: Stream | undefined, now: Stream | undefined): boolean {
  const made = now && madeFrom(plan, now);
  return made?.action === "copy" && made.source.index === old?.index;
}

/** The tracks of the result that would give the viewer the sound that they heard. */
function soundsFor({ target }: Trial, plan: Change, { audio: heard }: Shown): Shown["audio"][] {
  if (!heard) return [undefined];
  const all = streamsOfType(plan.result.streams, "audio");
  const same = all.filter((track) => {
    const source = madeFrom(plan, track)?.source;
    return source?.type === "audio" && programmeKey(source) === programmeKey(heard);
  });
  const firstAudioOnly = target.some((device) => device.firstAudioOnly);
  const starts = startingSound({ firstAudioOnly }, plan.result);
  // A viewer who took what started by itself does so again. One who chose a track can choose its stand-in.
  const hasChosen = heard !== startingSound({ firstAudioOnly }, plan.source);
  const takesDefault = firstAudioOnly || (!hasChosen && same.some((track) => track === starts));
  return takesDefault ? same.filter((track) => track === starts) : same;
}

/** Where the server did not say which track it burned in, each that the device cannot show needs a stand-in. */
function showsSubtitles(target: Target, { source, result, streams }: Change, { subtitle }: Shown): boolean {
  const shows = (codec: string, { container }: MediaInfo): boolean =>
    target.every((device) => showsSubtitle(device, codec, container));
  const burned = subtitle
    ? [subtitle]
    : streamsOfType(source.streams, "subtitle").filter(({ codec }) => !shows(codec, source));
  const standsIn = (track: (typeof burned)[number], { source: from, output, sidecar }: StreamPlan): boolean => {
    if (from.type !== "subtitle" || output?.type !== "subtitle") return false;
    const isOwn = from.index === track.index;
    // Another track of the language was there to be chosen already, unless the burned one goes.
    const isGone = !embedded(streams).some((kept) => kept.source.index === track.index);
    if (!isOwn && !(isGone && shareLanguage(from, track) && isForced(from) === isForced(track))) return false;
    if (sidecar !== undefined) return isPlainText(output);
    return shows(output.codec, result) && (output.codec !== track.codec || !shows(track.codec, source));
  };
  return burned.length > 0 && burned.every((track) => streams.some((each) => standsIn(track, each)));
}
