import type { Play, TranscodeReason } from "../../plan/playback/play.ts";
import { type Delivery, methodOf } from "./sighting.ts";

/** The rate is of all streams, in bits a second. */
export type Format = { bitrate?: number; width?: number; videoCodec?: string; audioCodec?: string; channels?: number };

export type Conversion = Pick<Play, "video" | "audio" | "subtitle" | "remote"> & {
  isRelayed?: boolean;
  file: Format;
  sent: Format;
};

/** Sizes are rounded, and rates are estimates. */
const ABOUT_THE_SAME = 0.9;

const isLower = (sent?: number, had?: number): boolean | undefined =>
  sent && had ? sent < had * ABOUT_THE_SAME : undefined;

/** Plex writes "*" for the codec that the file has. */
const differs = (sent?: string, had?: string): boolean =>
  Boolean(sent && had) && sent !== "*" && sent?.toLowerCase() !== had?.toLowerCase();

function audioReason({ audio, file, sent }: Conversion): TranscodeReason | undefined {
  if (audio !== "convert") return undefined;
  if (differs(sent.audioCodec, file.audioCodec)) return "AudioCodecNotSupported";
  return isLower(sent.channels, file.channels) ? "AudioChannelsNotSupported" : undefined;
}

/** In doubt it says yes, since a play that was not limited counts against the player. */
function isRateLimited(conversion: Conversion): boolean {
  const { video, audio, remote, isRelayed, file, sent } = conversion;
  if (video === "copy") return audio === "convert" && Boolean(isRelayed || (remote && !audioReason(conversion)));
  if (isRelayed || isLower(sent.width, file.width)) return true;
  return isLower(sent.bitrate, file.bitrate) ?? remote !== false;
}

function reasonsOf(conversion: Conversion): (TranscodeReason | false | undefined)[] {
  const { video, subtitle, file, sent } = conversion;
  if (methodOf(conversion) === "remux")
    return [subtitle === "convert" ? "SubtitleCodecNotSupported" : "ContainerNotSupported"];
  // A picture that is encoded for its subtitles gets the server's usual codec, whatever the player takes.
  if (subtitle === "burn") return ["SubtitleCodecNotSupported", audioReason(conversion)];
  const isOtherCodec = video === "convert" && differs(sent.videoCodec, file.videoCodec);
  return [isOtherCodec && "VideoCodecNotSupported", audioReason(conversion)];
}

/** For a server that tells what it did and not why. It names only a reason that the change itself shows. */
export function inferredDelivery(conversion: Conversion): Delivery {
  const { video, audio, subtitle, sent } = conversion;
  const rateLimited = isRateLimited(conversion);
  const limits: (TranscodeReason | false)[] = [
    "ContainerBitrateExceedsLimit",
    subtitle === "burn" && "SubtitleCodecNotSupported",
  ];
  const reasons = (rateLimited ? limits : reasonsOf(conversion)).flatMap((reason) => reason || []);
  const bitrate = sent.bitrate ?? null;
  return { method: methodOf(conversion), reasons, reasonsInferred: true, video, audio, subtitle, rateLimited, bitrate };
}
