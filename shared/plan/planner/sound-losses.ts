import { once } from "es-toolkit";
import { formatBitrate } from "../../base/text/units.ts";
import { containerName } from "../../media/containers/containers.ts";
import { channelsName, codecName, isLossless, isSurround } from "../../media/info/codecs.ts";
import { describeStream } from "../../media/info/describe.ts";
import { type AudioStream, streamsOfType } from "../../media/info/media-info.ts";
import { programmeKey } from "../../media/info/track-names.ts";
import type { Device } from "../devices/device.ts";
import type { LossKind } from "../settings/loss-kinds.ts";
import { type Loss, loss } from "./loss.ts";
import { type Attempt, embedded, type StreamPlan, streamWarnings, type Warning } from "./plan.ts";
import { playersOf } from "./players.ts";
import { playsEverywhere } from "./sound-formats.ts";

const LOWEST_BITRATE_A_CHANNEL = 32_000;

/** Something that a track has and that another form of it may lack. */
type Quality = {
  kind: LossKind;
  isLacking(source: AudioStream, form: AudioStream): boolean;
  /** What the track turns into, and what a device is left with. */
  change(source: AudioStream, form: AudioStream): string;
  without: string;
};

const OBJECTS: Quality = {
  kind: "object-audio",
  isLacking: (source, form) => source.objects !== undefined && form.objects === undefined,
  change: (source, form) => `Object sound (${describeStream(source)}) becomes plain ${channelsName(form.channels)}`,
  without: "no object sound",
};
const LOSSLESS: Quality = {
  kind: "lossless-audio",
  isLacking: (source, form) => isLossless(source) && !isLossless(form),
  change: (source, form) => `Lossless sound (${describeStream(source)}) becomes lossy ${codecName(form.codec)}`,
  without: "only lossy sound",
};
const CHANNELS: Quality = {
  kind: "channels",
  isLacking: (source, form) => form.channels < source.channels,
  change: (source, { channels }) =>
    `${channelsName(source.channels)} sound becomes ${channelsName(channels)} (${channels} channels)`,
  without: "fewer channels",
};
const QUALITIES = [OBJECTS, LOSSLESS, CHANNELS];

const soundsIn = (streams: readonly StreamPlan[]): AudioStream[] =>
  streamsOfType(
    embedded(streams).map(({ output }) => output),
    "audio",
  );

export const programmeIn = (streams: readonly StreamPlan[], key: string): AudioStream[] =>
  soundsIn(streams.filter(({ source }) => source.type === "audio" && programmeKey(source) === key));

export const isBetterThan = (source: AudioStream, form: AudioStream): boolean =>
  QUALITIES.some((quality) => quality.isLacking(source, form));

/** What becomes of a track: its fullest form in the film, and what that lacks. Any track of the same sound stands for one that leaves the film unasked. */
export function fateOf(
  source: AudioStream,
  streams: readonly StreamPlan[],
): { fullest?: AudioStream; lacks: Quality[]; isBeside: boolean } {
  const own = streams.filter((plan) => plan.source === source);
  const isBeside = own.some(({ action }) => action === "extract");
  const isUnplayed = own.some(({ reasons }) =>
    reasons.some(({ code }) => code === "surround-dropped" || code === "not-needed"),
  );
  const forms = isBeside || isUnplayed ? programmeIn(streams, programmeKey(source)) : soundsIn(own);
  return {
    fullest: forms.toSorted((a, b) => b.channels - a.channels)[0],
    lacks: QUALITIES.filter((quality) => forms.length > 0 && forms.every((form) => quality.isLacking(source, form))),
    isBeside,
  };
}

const changeText = (quality: Quality, source: AudioStream, form: AudioStream, isBeside: boolean): string =>
  `${quality.change(source, form)}${isBeside ? " in the film, and is saved whole beside it" : ""}`;

export function soundWarnings(source: AudioStream, streams: readonly StreamPlan[]): Warning[] {
  if (streams.some((plan) => plan.source === source && ["copy", "drop"].includes(plan.action))) return [];
  const { fullest, lacks, isBeside } = fateOf(source, streams);
  if (!fullest) return [];
  const { channels, bitrate = Infinity } = fullest;
  const told = (quality: Quality): string | false =>
    lacks.includes(quality) && changeText(quality, source, fullest, isBeside);
  return streamWarnings(source, {
    "lossless-to-lossy": told(LOSSLESS),
    "channels-reduced": told(CHANNELS),
    "low-audio-bitrate":
      bitrate / channels < LOWEST_BITRATE_A_CHANNEL &&
      `${formatBitrate(bitrate)} is too little for ${channelsName(channels)} to sound clean`,
  });
}

/** What no file will have any more, and what a device plays today and will not get from the film. */
export function soundLosses(attempt: Attempt, streams: readonly StreamPlan[]): Loss[] {
  const { media, container, policy } = attempt;
  return streamsOfType(media.streams, "audio").flatMap((source) => {
    const { fullest, lacks, isBeside } = fateOf(source, streams);
    if (!fullest) return [];
    const today = playersOf(attempt, source, media.container);
    const wasAskedFor = policy.surround === "drop" && isSurround(source) && today.length === 0;
    const isSafe = today.length === 0 || startsAsItIs(attempt, streams, source);
    const listeners = isSafe ? [] : listenersOf(attempt, streams, source, today);
    return QUALITIES.flatMap((quality) => {
      const worseOff = listeners
        .filter(({ forms }) => forms.every((form) => quality.isLacking(source, form)))
        .map(({ device }) => device);
      const isGone = lacks.includes(quality) && !isBeside && !wasAskedFor;
      if (!isGone && worseOff.length === 0) return [];
      const message = lacks.includes(quality)
        ? changeText(quality, source, fullest, isBeside)
        : `Some devices cannot use the sound (${describeStream(source)}) in the new ${containerName(container)}, and get ${quality.without}`;
      return loss(quality.kind, source.index, worseOff, { message });
    });
  });
}

/** The usual case, which spares asking each device. */
function startsAsItIs(attempt: Attempt, streams: readonly StreamPlan[], source: AudioStream): boolean {
  const first = streams.find((plan) => plan.source.type === "audio");
  return first?.source === source && first.action === "copy" && playsEverywhere(attempt, source);
}

type Offer = { form: AudioStream; direct: Device[]; served: Device[] };
type Listener = { device: Device; forms: AudioStream[] };

/**
 * What each device that plays the track today will get of that sound. One that opens the file today must get it
 * directly. The others have it from their server, which can take any track out of the new file too.
 */
function listenersOf(
  attempt: Attempt,
  streams: readonly StreamPlan[],
  source: AudioStream,
  today: Device[],
): Listener[] {
  const { media, container } = attempt;
  const [first] = soundsIn(streams);
  const wasFirst = source === media.streams.find(({ type }) => type === "audio");
  const playsPicture = once(() => (streams[0] ? playersOf(attempt, streams[0].source, media.container) : []));
  const offers = programmeIn(streams, programmeKey(source)).map((form) => ({
    form,
    direct: playersOf(attempt, form, container),
    served: playersOf(attempt, form, media.container),
  }));
  return today.flatMap((device) => {
    const { containers, firstAudioOnly } = device;
    const getsDirectly = ({ form, direct }: Offer): boolean =>
      direct.includes(device) && (!firstAudioOnly || form === first);
    const isDirect = (): boolean =>
      containers.includes(media.container) && (wasFirst || !firstAudioOnly) && playsPicture().includes(device);
    const gets = (offer: Offer): boolean =>
      getsDirectly(offer) || ((offer.direct.includes(device) || offer.served.includes(device)) && !isDirect());
    const forms = offers.filter(gets).map(({ form }) => form);
    // With none, the user's rules have put another language first.
    return forms.length > 0 ? { device, forms } : [];
  });
}
