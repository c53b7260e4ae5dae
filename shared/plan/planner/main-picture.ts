import { msg, set } from "../../base/text/message.ts";
import { type MediaInfo, streamsOfType, type VideoStream } from "../../media/info/media-info.ts";
import type { Reason } from "../devices/reason.ts";
import type { Policy } from "../settings/schema.ts";

const STILL_CODECS = ["mjpeg", "png", "bmp", "gif"];

const MEASURES: Record<Policy["primaryVideoCriteria"], (video: VideoStream) => number> = {
  resolution: (video) => video.width * video.height,
  bitrate: (video) => video.bitrate ?? 0,
  fps: (video) => video.frameRate ?? 0,
};

export const isEnhancementLayer = (video: VideoStream): boolean => video.dolbyVision?.hasBaseLayer === false;

/** The film itself among a file's video streams, or why there is none. */
export function mainPicture(media: MediaInfo, policy: Policy): VideoStream | Reason {
  const videos = streamsOfType(media.streams, "video");
  const wanted = policy.primaryVideoStreamIndex;
  if (wanted !== undefined && videos.length > 0) {
    const choices = videos.map((video) => video.index).join(" or ");
    const said = msg`Stream ${wanted} is not a video stream; ${set("primaryVideoStreamIndex", choices)}`;
    return videos.find((video) => video.index === wanted) ?? { code: "no-video", ...said };
  }
  // A poster stored as a track can be larger than the film.
  const moving = videos.filter((video) => !STILL_CODECS.includes(video.codec) && !isEnhancementLayer(video));
  const measure = MEASURES[policy.primaryVideoCriteria];
  const [best] = (moving.length > 0 ? moving : videos).toSorted((a, b) => measure(b) - measure(a));
  return best ?? { code: "no-video", message: "It has no video stream; give playfit a film or an episode" };
}
