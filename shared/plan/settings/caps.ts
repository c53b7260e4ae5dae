import { VIDEO_PRESETS } from "./presets.ts";
import type { Policy } from "./schema.ts";

export type VideoCaps = { width?: number; height?: number; bitrate?: number };

/** An explicit rate replaces the preset's, upward too. */
export function videoCaps({ videoQuality, maxVideoBitrate }: Policy): VideoCaps {
  const preset: VideoCaps = videoQuality === "match-source" ? {} : VIDEO_PRESETS[videoQuality];
  return { ...preset, bitrate: maxVideoBitrate ?? preset.bitrate };
}

export function audioCap({ audioQuality, maxAudioBitrate }: Policy): number | undefined {
  return maxAudioBitrate ?? (audioQuality === "match-source" ? undefined : Number.parseInt(audioQuality, 10) * 1000);
}
