import { sumBy } from "es-toolkit";
import { formatBitrate } from "../../base/text/units.ts";
import { audioBitrate } from "../../media/info/bitrates.ts";
import type { AudioStream, VideoStream } from "../../media/info/media-info.ts";
import { perTarget } from "../devices/per-target.ts";
import { deviceReason, type Reason } from "../devices/reason.ts";
import { neededBitrate, PEAK_ROOM } from "./needed-bitrate.ts";
import { copiesPicture, keptPictures } from "./picture.ts";
import { type Attempt, type Draft, embedded, type SoundRates } from "./plan.ts";
import type { Selection } from "./selection.ts";
import { planSound } from "./sound.ts";
import { wantedTrack } from "./sound-order.ts";
import { sameSoundKey } from "./spare-sound.ts";
import { planSubtitles } from "./subtitles.ts";
import { allowsInAll, LEAST_PICTURE_BITRATE, loadOfTracks, roomUnder, tooLowRefusal } from "./total-bitrate.ts";

/** The sound, its average rate, and the attempt that the pictures are planned by. */
export type Budget = { sound: Draft; soundBitrate: number; forPictures: Attempt };

const FULL = { surround: 640e3, stereo: 256e3 };
const GOOD = { surround: 448e3, stereo: 192e3 };
const MODEST = { surround: 384e3, stereo: 160e3 };
const stereo = (rate: number): SoundRates => ({ stereo: rate });

/** Each step saves more. The sound that starts gives way last, and no language is ever given up. */
const STEPS: { starting: SoundRates; others: SoundRates; keepsSpares?: true }[] = [
  { starting: FULL, others: FULL, keepsSpares: true },
  { starting: FULL, others: FULL },
  { starting: GOOD, others: GOOD },
  { starting: GOOD, others: stereo(128e3) },
  { starting: MODEST, others: stereo(96e3) },
  { starting: stereo(192e3), others: stereo(96e3) },
  { starting: stereo(128e3), others: stereo(64e3) },
  { starting: stereo(96e3), others: stereo(64e3) },
  { starting: stereo(64e3), others: stereo(64e3) },
];

/** The most of a cap that sound may take from a picture that could use it. */
const FAIR_SHARE = { oneSound: 0.15, several: 0.25 };

type Cap = { bitrate: number; reason: Reason };

const lowestDeviceCap = perTarget((target): Cap | undefined => {
  const caps = target.flatMap((device) => {
    const { maxTotalBitrate: bitrate } = device;
    if (!bitrate) return [];
    const reason = deviceReason(device, "total-bitrate", `cannot play a file above ${formatBitrate(bitrate)}`);
    return { bitrate, reason };
  });
  return caps.sort((a, b) => a.bitrate - b.bitrate)[0];
});

function lowestCap({ target, policy: { maxTotalBitrate: bitrate } }: Attempt): Cap | undefined {
  const ofDevice = lowestDeviceCap(target);
  if (!bitrate || (ofDevice && ofDevice.bitrate < bitrate)) return ofDevice;
  return {
    bitrate,
    reason: { code: "total-bitrate", message: `${allowsInAll(bitrate)}, and the picture needs its share` },
  };
}

const soundsIn = ({ streams }: Draft): AudioStream[] =>
  embedded(streams).flatMap(({ output }) => (output.type === "audio" ? output : []));

/** Plans the sound so that the whole keeps to the lowest total cap, and gives the pictures what is left. */
export function planBudget(attempt: Attempt, picture: VideoStream, selection: Selection): Budget {
  const { media, policy, rewrite } = attempt;
  const cap = rewrite && lowestCap(attempt);
  const ownCap = rewrite && policy.maxTotalBitrate;
  const subtitles = ownCap ? loadOfTracks(media, planSubtitles(attempt, selection.subtitles, Infinity).streams) : 0;
  const loadOf = (sound: Draft): number => loadOfTracks(media, sound.streams) + subtitles;
  const pictures = ownCap ? keptPictures(attempt, picture) : 1;
  const budgetWith = (sound: Draft): Budget => ({
    sound,
    soundBitrate: sumBy(soundsIn(sound), audioBitrate),
    forPictures: ownCap ? { ...attempt, pictureRoom: roomUnder(ownCap, attempt, loadOf(sound)) / pictures } : attempt,
  });
  const copies = ({ forPictures, soundBitrate }: Budget): boolean => copiesPicture(forPictures, picture, soundBitrate);

  const usual = budgetWith(planSound(attempt, selection.audio));
  if (!cap || copies(usual)) return usual;

  const starting = wantedTrack(attempt, selection.audio);
  const keyOf = (track: AudioStream): string => sameSoundKey(attempt, selection.audio.kept, track);
  const budgetAt = ({ keepsSpares, ...rates }: (typeof STEPS)[number]): Budget => {
    const ratesFor = (track: AudioStream): SoundRates =>
      starting && keyOf(track) === keyOf(starting) ? rates.starting : rates.others;
    return budgetWith(
      planSound({ ...attempt, soundLimit: { ratesFor, keepsSpares, reason: cap.reason } }, selection.audio),
    );
  };
  // Good surround at a lower rate is a smaller loss than an encode of the picture.
  const sparing = copiesPicture(attempt, picture, 0) ? STEPS.filter(({ others }) => others.surround) : [];
  const spared = sparing.map(budgetAt).find(copies);
  if (spared) return spared;

  const share = new Set(selection.audio.kept.map(keyOf)).size > 1 ? FAIR_SHARE.several : FAIR_SHARE.oneSound;
  const ample = neededBitrate(picture, { ...picture, codec: "h264" }) * PEAK_ROOM;
  const isWatchable = ({ forPictures }: Budget): boolean =>
    (forPictures.pictureRoom ?? Infinity) >= LEAST_PICTURE_BITRATE;
  const isFair = ({ sound, soundBitrate }: Budget): boolean =>
    soundBitrate <= cap.bitrate * share || roomUnder(cap.bitrate, attempt, loadOf(sound)) >= ample;
  let budget = usual;
  for (const step of STEPS) {
    if (copies(budget) || (isFair(budget) && isWatchable(budget))) return budget;
    budget = budgetAt(step);
  }
  if (isWatchable(budget) || copies(budget)) return budget;
  const { sound } = budget;
  const refusal = tooLowRefusal(attempt, loadOf(sound), soundsIn(sound).length, pictures);
  // The picture is still planned, so that the refusal is the only one and the plan shows what the work would be.
  return {
    ...budget,
    sound: { ...sound, refusals: [...sound.refusals, refusal] },
    forPictures: { ...attempt, pictureRoom: LEAST_PICTURE_BITRATE },
  };
}
