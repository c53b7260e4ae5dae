import { stemOf } from "../../base/paths/names.ts";
import { onceForEachText, remembered } from "../../base/text/remember.ts";
import { CONTAINERS, type Container, type WritableContainer } from "../../media/containers/containers.ts";
import { BITMAP_SUBTITLES } from "../../media/info/codecs.ts";
import type { AudioStream, Stream } from "../../media/info/media-info.ts";
import { whyTrackUnreadable } from "../../media/ocr/foresee.ts";
import { encodedRate } from "../planner/attempt.ts";
import { byCost, type ContainerOptions, type Cost, containerOptions } from "../planner/container-choice.ts";
import { BITRATE_MARGIN, capFor } from "../planner/encoding-candidates.ts";
import { planTitle } from "../planner/metadata.ts";
import type { Attempt, PlanRequest } from "../planner/plan.ts";
import { videoCaps } from "../settings/caps.ts";
import { CAUSES } from "./causes.ts";
import type { Counted, Parts, TrackSet } from "./census.ts";
import { type Limits, limitsOf, rank } from "./limits.ts";
import { ObstacleSets } from "./obstacle-sets.ts";
import {
  copiedPicture,
  encodedPicture,
  type PicturePart,
  pictureObstacles,
  type SoundPart,
  type SubtitlePart,
  soundPart,
  subtitlePart,
} from "./part-plans.ts";
import { copyKey, encodingKey, type PictureKind } from "./picture-kinds.ts";
import { type SoundGroup, type TrackKinds, trackKindsOf } from "./track-kinds.ts";
import { type Twins, twinsIn } from "./twins.ts";
import type { Obstacles, Rules, Verdict } from "./verdict.ts";
import { containerObstacles, wholeVerdict } from "./whole-file.ts";

/** The plans of one kind of part, by a number that stands for the containers and the bitrates. */
type Plans<Part> = Map<number, Part>;
type Pictures = { obstacles: Plans<Obstacles>; copies: Plans<PicturePart | null>; encodes: Plans<PicturePart> };
type Tracks = { kinds: TrackKinds; sounds: Plans<SoundPart>[]; subtitles: Plans<SubtitlePart> };

/** One file, with the plans of its kinds. */
type Case = { parts: Parts; tracks: Tracks; pictures: Pictures };

/** All of a file's sound in one container. */
type Sound = { refused: boolean; streams: number; encoded: number; bitrate: number; obstacles: Obstacles };

type Rewrite = Cost & { picture: PicturePart; soundBitrate: number; readsPictures: boolean };

const PLACES = CONTAINERS.length * 2;
const placeOf = (container: Container, rewritten = false): number =>
  CONTAINERS.indexOf(container) * 2 + Number(rewritten);

const only = (cause: string): Obstacles => ({ causes: [cause], devices: [] });
const DROPPED = only(CAUSES.language);
const CROWDED = only(CAUSES["stream-count"]);
const TITLED = only(CAUSES.title);

/** The kinds do not depend on the devices, so a census keeps them for the next survey with the same policy. */
const lastKinds = new WeakMap<TrackSet, { policyKey: string; kinds: TrackKinds }>();

function kept<Value>(plans: Plans<Value>, place: number, value: Value): Value {
  plans.set(place, value);
  return value;
}

/**
 * Gives the verdicts of `wholeVerdict` a hundred times as fast, by planning each kind of part only once. What runs for
 * every file makes no closure and no text.
 */
export class Surveyor {
  private readonly rules: Rules;
  private readonly policyKey: string;
  private readonly limits: Limits;
  private readonly mostStreams: number;
  private readonly bitrateCap?: number;
  private readonly isReadable: (tag: string | undefined) => boolean;
  private readonly containers: (ContainerOptions & { obstacles: Obstacles })[];
  private readonly twins: Record<"picture" | "sound" | "subtitles", Twins>;
  private readonly sets = new ObstacleSets();
  private readonly pictures = new Map<PictureKind, Pictures>();
  private readonly tracks = new Map<TrackSet, Tracks>();
  private readonly byKey = {
    copies: new Map<string, Omit<Pictures, "encodes">>(),
    encodes: new Map<string, Plans<PicturePart>>(),
    sounds: new Map<string, Plans<SoundPart>>(),
    subtitles: new Map<string, Plans<SubtitlePart>>(),
  };

  constructor(rules: Rules) {
    const { target, policy, reach } = rules;
    this.rules = rules;
    this.policyKey = JSON.stringify([policy, reach]);
    this.twins = {
      picture: twinsIn(target, ["audio", "subtitles", "firstAudioOnly", "stereoBesidePassthrough", "maxStreams"]),
      sound: twinsIn(target, ["video", "subtitles", "failsOnDualHdr", "maxTotalBitrate", "maxStreams"]),
      subtitles: twinsIn(target, ["video", "audio", "failsOnDualHdr", "maxTotalBitrate"]),
    };
    this.limits = limitsOf(target, policy);
    this.mostStreams = Math.min(...target.map((device) => device.maxStreams ?? Infinity));
    this.bitrateCap = videoCaps(policy).bitrate;
    this.isReadable = onceForEachText((tag: string | undefined) => !whyTrackUnreadable(tag, reach));
    this.containers = CONTAINERS.map((container) => ({
      ...containerOptions(container, target, policy),
      obstacles: this.sets.of(containerObstacles(rules, container)),
    }));
  }

  verdictOf(file: Counted): Verdict {
    const { parts } = file;
    const { policy } = this.rules;
    const options = parts && this.containers[CONTAINERS.indexOf(parts.container)];
    if (!options || policy.primaryVideoStreamIndex !== undefined) return wholeVerdict(file, this.rules);
    const { container, duration: seconds } = parts;
    const each: Case = {
      parts,
      tracks: this.tracks.get(parts.tracks) ?? this.newTracks(parts.tracks),
      pictures: this.pictures.get(parts.picture) ?? this.newPictures(parts.picture),
    };
    const ofFile = this.retitles(file, parts) ? this.sets.join(options.obstacles, TITLED) : options.obstacles;
    const obstacles = this.sets.join(ofFile, this.obstaclesOf(each));
    const verdict: Verdict = {
      action: "none",
      container,
      seconds,
      sizeAfter: file.size,
      losesQuality: false,
      readsPictures: false,
      obstacles,
    };
    if (obstacles.causes.length === 0) {
      if (this.subtitlesOf(each).refused) verdict.action = "refuse";
      return verdict;
    }

    let best: Rewrite | undefined;
    for (const choice of options.choices) {
      const rewrite = this.rewrite(each, choice);
      if (!best || byCost(rewrite, best) < 0) best = rewrite;
    }
    verdict.losesQuality = best?.picture.losesQuality ?? false;
    verdict.action = "refuse";
    if (!best || best.refused || (verdict.losesQuality && !policy.allowQualityLoss)) return verdict;
    verdict.action = best.encodesPicture ? "transcode" : best.encodedSounds > 0 ? "audio" : "remux";
    verdict.container = best.to;
    verdict.readsPictures = best.readsPictures;
    verdict.sizeAfter = Math.round(((this.pictureBitrate(parts, best.picture) + best.soundBitrate) * seconds) / 8);
    return verdict;
  }

  private newPictures(kind: PictureKind): Pictures {
    const { byKey, limits } = this;
    const { obstacles, copies } = remembered(byKey.copies, copyKey(kind, limits), () => ({
      obstacles: new Map(),
      copies: new Map(),
    }));
    const pictures = {
      obstacles,
      copies,
      encodes: remembered(byKey.encodes, encodingKey(kind, limits), () => new Map()),
    };
    this.pictures.set(kind, pictures);
    return pictures;
  }

  private newTracks(set: TrackSet): Tracks {
    const { byKey, policyKey } = this;
    const last = lastKinds.get(set);
    const kinds = last?.policyKey === policyKey ? last.kinds : trackKindsOf(set, this.rules.policy, this.isReadable);
    if (kinds !== last?.kinds) lastKinds.set(set, { policyKey, kinds });
    const tracks = {
      kinds,
      sounds: kinds.soundGroups.map(({ key }) => remembered(byKey.sounds, key, () => new Map())),
      subtitles: remembered(byKey.subtitles, kinds.subtitleKey, () => new Map()),
    };
    this.tracks.set(set, tracks);
    return tracks;
  }

  /** The file with only the streams that one part of the planner reads. */
  private attempt(
    { target }: Twins,
    { container, duration }: Parts,
    streams: Stream[],
    request: PlanRequest,
    rewrite?: WritableContainer,
  ): Attempt {
    const { policy } = this.rules;
    const media = { container, duration, streams, size: 0, start: 0, chapters: 0 };
    return { media, target, policy, request, container: rewrite ?? container, rewrite };
  }

  private pictureAttempt(parts: Parts, rewrite?: WritableContainer): Attempt {
    return this.attempt(this.twins.picture, parts, [parts.video], parts.facts, rewrite);
  }

  private soundOf({ parts, tracks }: Case, rewrite?: WritableContainer): Sound {
    const sound: Sound = { refused: false, streams: 0, encoded: 0, bitrate: 0, obstacles: this.sets.none };
    const steps = this.limits.soundBitrate;
    // With no device to ask, a track's own container vouches for it.
    const vouched = this.rules.target.length === 0 && rewrite === parts.container;
    for (let at = 0; at < tracks.sounds.length; at++) {
      const group = tracks.kinds.soundGroups[at] as SoundGroup;
      const plans = tracks.sounds[at] as Plans<SoundPart>;
      let ranks = Number(vouched);
      for (const place of group.places) ranks = ranks * (steps.length + 1) + rank(steps, parts.declaredBitrates[place]);
      const place = placeOf(rewrite ?? parts.container, rewrite !== undefined) + PLACES * ranks;
      const part = plans.get(place) ?? kept(plans, place, this.planSound(parts, group, at === 0, rewrite));
      sound.refused ||= part.refused;
      sound.streams += part.copied.length + part.encoded;
      sound.encoded += part.encoded;
      sound.bitrate += part.encodedBitrate;
      for (const copied of part.copied) sound.bitrate += parts.soundBitrates[group.places[copied] ?? 0] ?? 0;
      sound.obstacles = this.sets.join(sound.obstacles, part.obstacles);
    }
    return sound;
  }

  private planSound(
    parts: Parts,
    { places, preferred, reordered }: SoundGroup,
    leads: boolean,
    rewrite?: WritableContainer,
  ): SoundPart {
    const audio = parts.tracks.audio.map((track, at) => {
      const bitrate = parts.declaredBitrates[at] || undefined;
      return track.bitrate === bitrate ? track : { ...track, bitrate };
    });
    const choice = { kept: places.map((at) => audio[at] as AudioStream), preferred: audio[preferred ?? -1], reordered };
    const part = soundPart(this.attempt(this.twins.sound, parts, audio, {}, rewrite), choice, leads);
    part.obstacles = this.sets.of(part.obstacles, this.twins.sound.spread);
    return part;
  }

  private subtitlesOf({ parts, tracks }: Case, rewrite?: WritableContainer): SubtitlePart {
    const place = placeOf(rewrite ?? parts.container, rewrite !== undefined);
    return tracks.subtitles.get(place) ?? kept(tracks.subtitles, place, this.planSubtitles(parts, rewrite));
  }

  private planSubtitles(parts: Parts, rewrite?: WritableContainer): SubtitlePart {
    const { streams } = parts.tracks.media;
    const unread = streams.filter(
      ({ codec, language }) => BITMAP_SUBTITLES.includes(codec) && !this.isReadable(language),
    );
    const ocr = new Map(unread.map(({ index }) => [index, { failure: { message: "There is no OCR data for it" } }]));
    const part = subtitlePart(
      this.attempt(this.twins.subtitles, parts, streams, { ...parts.facts, inPlace: true, ocr }, rewrite),
    );
    return { ...part, obstacles: this.sets.of(part.obstacles) };
  }

  private obstaclesOf(each: Case): Obstacles {
    const { sets } = this;
    const { parts, tracks, pictures } = each;
    const sound = this.soundOf(each);
    const subtitles = this.subtitlesOf(each);
    const place = this.withBitrates(placeOf(parts.container), parts, sound.bitrate);
    const picture =
      pictures.obstacles.get(place) ??
      kept(
        pictures.obstacles,
        place,
        sets.of(pictureObstacles(this.pictureAttempt(parts), sound.bitrate), this.twins.picture.spread),
      );
    // Tracks that must leave for another reason make room.
    const isCrowded =
      !subtitles.makesRoom && tracks.kinds.keptSubtitles > Math.max(this.mostStreams - 1 - sound.streams, 0);
    let all = sets.join(sets.join(picture, sound.obstacles), subtitles.obstacles);
    if (tracks.kinds.dropsTracks) all = sets.join(all, DROPPED);
    return isCrowded ? sets.join(all, CROWDED) : all;
  }

  private retitles({ path }: Counted, parts: Parts): boolean {
    const { policy } = this.rules;
    if (policy.title === "keep") return false;
    return (
      planTitle({ media: parts, policy, request: { name: stemOf(path) }, container: parts.container }).reasons.length >
      0
    );
  }

  private pictureOf(
    { parts, pictures: { copies, encodes } }: Case,
    to: WritableContainer,
    soundBitrate: number,
  ): PicturePart {
    const copyPlace = this.withBitrates(placeOf(to, true), parts, soundBitrate);
    let copy = copies.get(copyPlace);
    if (copy === undefined)
      copy = kept(copies, copyPlace, copiedPicture(this.pictureAttempt(parts, to), soundBitrate) ?? null);
    if (copy) return copy;
    const place = placeOf(to, true) + PLACES * rank(this.limits.allSound, soundBitrate);
    return encodes.get(place) ?? kept(encodes, place, encodedPicture(this.pictureAttempt(parts, to), soundBitrate));
  }

  private rewrite(each: Case, to: WritableContainer): Rewrite {
    const sound = this.soundOf(each, to);
    const subtitles = this.subtitlesOf(each, to);
    const picture = this.pictureOf(each, to, sound.bitrate);
    return {
      from: each.parts.container,
      to,
      refused: sound.refused || subtitles.refused || picture.refused,
      encodesPicture: picture.encoding !== undefined,
      pictureLosses: picture.losses,
      encodedSounds: sound.encoded,
      warnings: 0,
      picture,
      soundBitrate: sound.bitrate,
      readsPictures: subtitles.readsPictures,
    };
  }

  private withBitrates(place: number, { pictureBitrate }: Parts, soundBitrate: number): number {
    const { limits } = this;
    const total = rank(limits.totalBitrate, pictureBitrate + soundBitrate);
    return place + PLACES * (total + (limits.totalBitrate.length + 1) * rank(limits.pictureBitrate, pictureBitrate));
  }

  private pictureBitrate({ picture, pictureBitrate: bitrate }: Parts, { encoding }: PicturePart): number {
    if (!encoding) return bitrate;
    const cap = capFor(this.bitrateCap, { codec: picture.codec, bitrate }, encoding.codec);
    return encodedRate(Math.min(encoding.maxBitrate, cap * BITRATE_MARGIN), bitrate);
  }
}
