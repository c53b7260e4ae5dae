import { CONTAINERS, type Container, type WritableContainer } from "../containers/containers.ts";
import type { MediaInfo } from "../media/media-info.ts";
import { whyTrackUnreadable } from "../ocr/foresee.ts";
import { stemOf } from "../paths/names.ts";
import { encodedRate } from "../plan/attempt.ts";
import { byCost, type ContainerOptions, type Cost, containerOptions } from "../plan/container-choice.ts";
import { BITRATE_MARGIN, capFor } from "../plan/encoding-candidates.ts";
import { planTitle } from "../plan/metadata.ts";
import type { Attempt, PlanInput } from "../plan/plan.ts";
import { videoCaps } from "../settings/caps.ts";
import { onceForEachText, remembered } from "../text/remember.ts";
import { CAUSES } from "./causes.ts";
import { type Counted, mediaOf, type Parts, type TrackSet } from "./census.ts";
import { type Limits, limitsOf, rank } from "./limits.ts";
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
import { type TrackKinds, trackKindsOf } from "./track-kinds.ts";
import { joinObstacles, type Obstacles, type Rules, type Verdict } from "./verdict.ts";
import { containerObstacles, planInput, wholeVerdict } from "./whole-file.ts";

/** The plans of one kind of part, by a number that stands for the containers and the bitrates. */
type Plans<Part> = Map<number, Part>;
type Pictures = { obstacles: Plans<Obstacles>; copies: Plans<PicturePart | undefined> };
type Tracks = TrackKinds & { sounds: Map<number | string, Plans<SoundPart>>; subtitles: Plans<SubtitlePart> };

/** One file, with the plans of its kinds. */
type Case = {
  file: Counted;
  parts: Parts;
  tracks: Tracks;
  sounds: Plans<SoundPart>;
  pictures: Pictures;
  encodes: Plans<PicturePart>;
  input?: PlanInput;
};

type Rewrite = Cost & { picture: PicturePart; soundBitrate: number; readsPictures: boolean };

/** Joined obstacles, found by stepping through each of their parts. */
type Branch = { next: Map<Obstacles, Branch>; joined?: Obstacles };

const NONE: Obstacles = { causes: [], devices: [] };
const only = (cause: string): Obstacles => ({ causes: [cause], devices: [] });
const [DROPPED, CROWDED, TITLED] = [only(CAUSES.language), only(CAUSES["stream-count"]), only(CAUSES.title)];

/** Gives the verdicts of `wholeVerdict` a hundred times as fast, by planning each kind of part only once. */
export class Surveyor {
  private readonly rules: Rules;
  private readonly limits: Limits;
  private readonly mostStreams: number;
  private readonly bitrateCap?: number;
  private readonly isReadable: (tag: string | undefined) => boolean;
  private readonly containers = new Map<Container, ContainerOptions & { obstacles: Obstacles }>();
  private readonly pictures = new Map<PictureKind, Pick<Case, "pictures" | "encodes">>();
  private readonly tracks = new Map<TrackSet, Tracks>();
  private readonly byKey = {
    copies: new Map<string, Pictures>(),
    encodes: new Map<string, Plans<PicturePart>>(),
    sounds: new Map<string, Tracks["sounds"]>(),
    subtitles: new Map<string, Plans<SubtitlePart>>(),
  };
  private readonly joins: Branch = { next: new Map() };

  constructor(rules: Rules) {
    this.rules = rules;
    this.limits = limitsOf(rules.target, rules.policy);
    this.mostStreams = Math.min(...rules.target.map((device) => device.maxStreams ?? Infinity));
    this.bitrateCap = videoCaps(rules.policy).bitrate;
    this.isReadable = onceForEachText((tag: string | undefined) => !whyTrackUnreadable(tag, rules.reach));
  }

  verdictOf(file: Counted): Verdict {
    const { parts } = file;
    const { target, policy } = this.rules;
    if (!parts || policy.primaryVideoStreamIndex !== undefined) return wholeVerdict(file, this.rules);
    const { container, duration: seconds } = parts;
    const options = remembered(this.containers, container, () => ({
      ...containerOptions(container, target, policy),
      obstacles: containerObstacles(this.rules, container),
    }));
    const each = this.caseOf(file, parts);
    const obstacles = this.obstaclesOf(each, options.obstacles);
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
      if (each.tracks.subtitles.get(placeOf(container))?.refused) verdict.action = "refuse";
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

  private caseOf(file: Counted, parts: Parts): Case {
    const { byKey, limits } = this;
    const { pictures, encodes } = remembered(this.pictures, parts.picture, () => ({
      pictures: remembered(byKey.copies, copyKey(parts.picture, limits), () => ({
        obstacles: new Map(),
        copies: new Map(),
      })),
      encodes: remembered(byKey.encodes, encodingKey(parts.picture, limits), () => new Map()),
    }));
    const tracks = remembered(this.tracks, parts.tracks, () => {
      const kinds = trackKindsOf(parts.tracks, this.rules.policy, this.isReadable);
      const sounds = remembered(byKey.sounds, kinds.soundKey, () => new Map());
      return { ...kinds, sounds, subtitles: remembered(byKey.subtitles, kinds.subtitleKey, () => new Map()) };
    });
    const rankOf = (bitrate: number): number => rank(limits.soundBitrate, bitrate);
    const ranks = limits.soundBitrate.length > 0 ? `${parts.declaredBitrates.map(rankOf)} ${tracks.keptAudio}` : 0;
    return { file, parts, tracks, pictures, encodes, sounds: remembered(tracks.sounds, ranks, () => new Map()) };
  }

  private attempt(each: Case, rewrite?: WritableContainer): Attempt {
    each.input ??= planInput(each.file, mediaOf(each.file) as MediaInfo, this.rules);
    return { ...each.input, container: rewrite ?? each.parts.container, rewrite };
  }

  private obstaclesOf(each: Case, ofContainer: Obstacles): Obstacles {
    const { parts, tracks } = each;
    const place = placeOf(parts.container);
    const sound = remembered(each.sounds, place, () => soundPart(this.attempt(each)));
    const soundBitrate = bitrateOf(each, sound);
    const picture = remembered(each.pictures.obstacles, this.withBitrates(place, parts, soundBitrate), () =>
      pictureObstacles(this.attempt(each), soundBitrate),
    );
    const subtitles = remembered(tracks.subtitles, place, () => subtitlePart(this.attempt(each)));
    // Tracks that must leave for another reason make room.
    const isCrowded =
      !subtitles.makesRoom &&
      tracks.keptSubtitles > Math.max(this.mostStreams - 1 - sound.copied.length - sound.encoded, 0);
    const all = [
      ofContainer,
      picture,
      sound,
      subtitles,
      tracks.dropsTracks ? DROPPED : NONE,
      isCrowded ? CROWDED : NONE,
      this.retitles(each) ? TITLED : NONE,
    ];
    let branch = this.joins;
    for (const part of all)
      if (part.causes.length + part.devices.length > 0) branch = remembered(branch.next, part, newBranch);
    branch.joined ??= joinObstacles(all);
    return branch.joined;
  }

  private retitles({ file, parts }: Case): boolean {
    const { policy } = this.rules;
    if (policy.title === "keep") return false;
    return (
      planTitle({ media: parts, policy, job: { name: stemOf(file.path) }, container: parts.container }).reasons.length >
      0
    );
  }

  private rewrite(each: Case, to: WritableContainer): Rewrite {
    const { parts } = each;
    const place = placeOf(to, true);
    // With no device to ask, a track's own container vouches for it.
    const vouched = this.rules.target.length === 0 && to === parts.container;
    const sound = remembered(each.sounds, vouched ? -place : place, () => soundPart(this.attempt(each, to)));
    const soundBitrate = bitrateOf(each, sound);
    const subtitles = remembered(each.tracks.subtitles, place, () => subtitlePart(this.attempt(each, to)));
    const picture =
      remembered(each.pictures.copies, this.withBitrates(place, parts, soundBitrate), () =>
        copiedPicture(this.attempt(each, to), soundBitrate),
      ) ??
      remembered(each.encodes, place + PLACES * rank(this.limits.allSound, soundBitrate), () =>
        encodedPicture(this.attempt(each, to), soundBitrate),
      );
    return {
      from: parts.container,
      to,
      refused: sound.refused || subtitles.refused || picture.refused,
      encodesPicture: picture.encoding !== undefined,
      pictureLosses: picture.losses,
      encodedSounds: sound.encoded,
      warnings: 0,
      picture,
      soundBitrate,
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

const PLACES = CONTAINERS.length * 2;
const placeOf = (container: Container, rewritten = false): number =>
  CONTAINERS.indexOf(container) * 2 + Number(rewritten);
const newBranch = (): Branch => ({ next: new Map() });

function bitrateOf({ parts, tracks }: Case, { copied, encodedBitrate }: SoundPart): number {
  let sum = encodedBitrate;
  for (const at of copied) sum += parts.soundBitrates[tracks.keptAudio[at] ?? 0] ?? 0;
  return sum;
}
