import type { TrackFlags } from "../info/media-info.ts";

/**
 * The role that stands for a flag in a track's `kind` box.
 * https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/isom.c#L435
 */
export const ROLES: Partial<Record<keyof TrackFlags, string>> = {
  hearingImpaired: "caption",
  commentary: "commentary",
  visualImpaired: "description",
  dub: "dub",
  forced: "forced-subtitle",
};
