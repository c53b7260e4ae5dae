import * as z from "zod";
import { unknownName } from "../../base/text/nearest.ts";
import { CONTAINERS } from "../../media/containers/containers.ts";
import { CHROMAS } from "../../media/info/media-info.ts";
import { receiverCodecs } from "../settings/passthrough.ts";
import { bitrate, choice, list, lowerCase, parsedBy, yesOrNo } from "../settings/values.ts";
import type { Learned } from "./learned.ts";

/** `dv5`, `dv7` and `dv8` are Dolby Vision with no base layer, with a second layer, and with one compatible layer. */
export const HDR_KINDS = ["hdr10", "hdr10plus", "hlg", "dv5", "dv7", "dv8"] as const;
export type HdrKind = (typeof HDR_KINDS)[number];

/** The limits of a video entry that can be assumed ones. */
export const PICTURE_LIMITS = [
  "containers",
  "profile",
  "level",
  "resolution",
  "frame-rate",
  "bitrate",
  "bit-depth",
  "interlaced",
  "anamorphic",
  "hdr",
  "dolby-vision",
] as const;
export type PictureLimit = (typeof PICTURE_LIMITS)[number];

const confirmation = parsedBy((value) => {
  const [codec = "", limit] = value.toLowerCase().split(/\s*:\s*/);
  if (limit === undefined) return codec;
  const name = PICTURE_LIMITS.find((each) => each === limit.replaceAll("_", "-"));
  if (name) return `${codec}:${name}`;
  throw new Error(`${unknownName("limit", limit, PICTURE_LIMITS)} The choices are ${PICTURE_LIMITS.join(", ")}.`);
});

const count = z.number().positive();
const containers = list(choice("container", CONTAINERS));

/** Size and frame rate trade against each other, so a decoder has several largest modes. */
const modeSchema = z.strictObject({
  width: count.optional(),
  /** For a decoder that takes a higher level only with large pictures. */
  minWidth: count.optional(),
  height: count.optional(),
  fps: count.optional(),
  refFrames: count.optional(),
});

const supportShape = {
  /** ffmpeg's name; `pcm` stands for every kind of PCM. */
  codec: lowerCase,
  /** Without it, every container that the device plays. */
  containers: containers.optional(),
  source: z.string().default("your config"),
};

const videoSchema = z.strictObject({
  ...supportShape,
  profiles: list(lowerCase).optional(),
  exceptProfiles: list(lowerCase).optional(),
  level: count.optional(),
  modes: z.array(modeSchema).optional(),
  bitrate: bitrate.optional(),
  /** 8 unless given. */
  bitDepth: count.optional(),
  /** 4:2:0 unless given. */
  chroma: list(choice("chroma", CHROMAS)).optional(),
  hdr: list(choice("HDR kind", HDR_KINDS)).optional(),
  /** Plays the base layer of Dolby Vision profile 8 that it cannot show. True unless given. */
  dolbyVisionFallback: yesOrNo.optional(),
  /** The same for profile 7. False unless given. */
  dualLayerFallback: yesOrNo.optional(),
  /** The MP4 sample entries that it takes. */
  tags: list(z.string()).optional(),
  /** False unless given. */
  interlaced: yesOrNo.optional(),
  /** True unless given. */
  anamorphic: yesOrNo.optional(),
  /** True unless given. */
  rotation: yesOrNo.optional(),
});

const audioSchema = z.strictObject({
  ...supportShape,
  channels: count.optional(),
  profiles: list(lowerCase).optional(),
  exceptProfiles: list(lowerCase).optional(),
  bitrate: bitrate.optional(),
  sampleRates: z.array(count).optional(),
  /** Only handed on to a receiver, so it counts only if the user's `passthrough` setting names it. */
  passthrough: yesOrNo.optional(),
});

/** A codec may have several entries; a stream plays if any one of them takes it. */
const deviceSchema = z.strictObject({
  name: z.string(),
  containers,
  video: z.array(videoSchema),
  audio: z.array(audioSchema),
  /** The embedded formats that it shows without the server burning them in. */
  subtitles: z.array(z.strictObject(supportShape)),
  /** What its own receiver or TV decodes, beside what the `passthrough` setting names. */
  passthrough: receiverCodecs.optional(),
  firstAudioOnly: yesOrNo.optional(),
  /** Wants a stereo track beside sound that it only passes through. */
  stereoBesidePassthrough: yesOrNo.optional(),
  /** Shows no picture when a stream has both Dolby Vision and HDR10+. */
  failsOnDualHdr: yesOrNo.optional(),
  maxStreams: count.optional(),
  maxTotalBitrate: bitrate.optional(),
  /** Limits that are known, though the model would assume them: `containers`, a video codec, or `CODEC:LIMIT`. */
  confirmed: list(confirmation).optional(),
  /** For the containers and the rules above; each codec names its own. */
  source: z.string(),
});

/** A device in the config: whole, or only what differs from the one it `extends`. */
export const customDeviceSchema = deviceSchema.partial().extend({ extends: z.string().optional() });

export type Limits = z.output<typeof deviceSchema>;
export type Device = Omit<Limits, "video"> & {
  id: string;
  /** For a player that a media server has seen: what it was matched to. */
  model?: { id: string; name: string };
  /** What real playback has shown. It outranks all the rest. */
  learned?: Learned;
  video: VideoSupport[];
  /** The lists that no source gives in full (`containers`, `video`, `audio`, `subtitles`), or single codecs that it may have. */
  assumed?: string[];
};
export type CustomDevice = z.output<typeof customDeviceSchema>;
export type VideoSupport = z.output<typeof videoSchema> & { assumed?: PictureLimit[] };
export type AudioSupport = z.output<typeof audioSchema>;
export type SubtitleSupport = Limits["subtitles"][number];
export type Mode = z.output<typeof modeSchema>;

export const APPS = ["native", "plex", "jellyfin", "infuse", "emby", "kodi"] as const;
export type PlayerApp = (typeof APPS)[number];

/** A built-in device, with its own player's limits and what each installed app changes. */
export type Model = Device & { apps: Partial<Record<PlayerApp, (device: Device) => Device>> };
