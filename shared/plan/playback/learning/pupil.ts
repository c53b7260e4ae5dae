import { attempt, pick } from "es-toolkit";
import type { Container } from "../../../media/containers/containers.ts";
import {
  type AudioStream,
  type Chroma,
  NO_FLAGS,
  sampleVideo,
  type TransferFunction,
  type VideoStream,
} from "../../../media/info/media-info.ts";
import { audioReasons, stereoReasons } from "../../devices/audio-support.ts";
import type { CustomDevice, Device } from "../../devices/device.ts";
import { dolbyVisionOf, type Format } from "../../devices/format.ts";
import { subtitleReasons } from "../../devices/playback.ts";
import type { Reason } from "../../devices/reason.ts";
import { modelIdOf } from "../../devices/receivers.ts";
import { containerReasons, fewest } from "../../devices/support.ts";
import { deviceSpelling, resolveTarget, type Target } from "../../devices/target.ts";
import { videoReasons } from "../../devices/video-support.ts";
import type { Settings } from "../../settings/schema.ts";
import { deviceOfPlayer, ownLimitsOf } from "../match.ts";
import { TRYING_APPS } from "../platforms.ts";
import type { Player } from "../player.ts";
import { isLimitCode, type LimitCode, type Topic } from "./lesson.ts";

export type LearningSettings = Pick<Settings, "customDevices" | "passthrough" | "learnLimits">;

/** A player, and what playfit believes of it before any play. */
export type Pupil = {
  player: string;
  /** Its own limits, and those of its model where they are others. */
  devices: Target;
  settings: LearningSettings;
  /** It asks the server for the file as it is, whether or not it can keep up with it. */
  triesEverything: boolean;
};

export function pupilOf(player: Player, settings: LearningSettings): Pupil | undefined {
  const own = deviceOfPlayer(player, settings.customDevices);
  if (!own) return undefined;
  const [, model] = attempt(() =>
    resolveTarget(own.model && ownLimitsOf(player) ? [own.model.id] : [], { custom: settings.customDevices }),
  );
  const triesEverything = TRYING_APPS.test(`${player.client} ${player.device}`);
  return { player: player.player, devices: [own, ...(model ?? [])], settings, triesEverything };
}

const videoOf = (format: Format): VideoStream =>
  sampleVideo({
    ...pick(format, ["codec", "profile", "level", "width", "height", "refFrames", "bitDepth", "bitrate", "tag"]),
    frameRate: format.frameRate,
    dolbyVision: format.dolbyVision === undefined ? undefined : dolbyVisionOf(format.dolbyVision),
    hdr10Plus: format.dualHdr !== undefined,
    transfer: (format.hdr ?? "sdr") as TransferFunction,
    chroma: (format.chroma ?? "4:2:0") as Chroma,
    interlaced: format.interlaced !== undefined,
    pixelAspect: format.anamorphic ? 4 / 3 : 1,
    rotation: format.rotated ? 90 : 0,
  });

const audioOf = ({ codec, profile, channels = 2, bitrate, sampleRate, customLayout }: Format): AudioStream => ({
  type: "audio",
  index: 0,
  flags: NO_FLAGS,
  codec,
  profile,
  channels,
  bitrate,
  sampleRate: Number(sampleRate ?? 48_000),
  layout: customLayout ? undefined : "standard",
});

export type Objection = Pick<Reason, "assumed"> & { code: LimitCode };

/** Why each of the player's devices would not play such a stream. One without a container is tried in all of theirs. */
export function objectionsTo({ devices, settings }: Pupil, format: Format): Objection[][] {
  const reasonsIn = (container: Container): Reason[] => {
    if (format.type === "subtitle")
      return devices.flatMap((device) => subtitleReasons(device, format.codec, container));
    const unopened = devices.flatMap((device) => containerReasons(device, container));
    if (format.type === "video") return [...unopened, ...videoReasons(devices, videoOf(format), container)];
    const audio = audioOf(format);
    const unpaired = devices.flatMap((device) => stereoReasons(device, audio, container));
    return [...unopened, ...unpaired, ...audioReasons(devices, audio, container, settings.passthrough)];
  };
  return devices.map(({ id, containers }) => {
    const tried = (format.container ? [format.container] : containers).map(reasonsIn);
    return fewest(tried.map((reasons) => reasons.filter(({ device }) => device === id))).flatMap(({ code, assumed }) =>
      isLimitCode(code) ? { code, assumed } : [],
    );
  });
}

/** Whether the config has an entry of its own for this limit of the device, or of the player's model. */
export function statesItself(
  custom: Record<string, CustomDevice>,
  { id, model }: Device,
  { code, subject }: Pick<Topic, "code" | "subject">,
): boolean {
  const name = deviceSpelling(modelIdOf(model?.id ?? id));
  const own = Object.entries(custom).find(([key]) => deviceSpelling(key) === name)?.[1];
  if (!own) return false;
  const confirmed = (own.confirmed ?? []).map((each) => each.split(":")[0]);
  if (code === "container") return own.containers !== undefined || confirmed.includes("containers");
  const entries = [own.video, own.audio, own.subtitles].flatMap((list) => list?.map(({ codec }) => codec) ?? []);
  // A device that is written out in full lacks what it does not list.
  const list = code.startsWith("audio") ? own.audio : code === "subtitle-codec" ? own.subtitles : own.video;
  const isWhole = !own.extends && own.containers !== undefined && list !== undefined;
  return isWhole || [...entries, ...confirmed].includes(subject.startsWith("pcm_") ? "pcm" : subject);
}
