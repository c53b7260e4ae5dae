import type { PlayMethod } from "../../../shared/plan/playback/play.ts";
import type { Tone } from "../../kit/tone.ts";

export const METHODS: Record<PlayMethod, { label: string; tone: Tone }> = {
  direct: { label: "Direct", tone: "good" },
  remux: { label: "Repacked", tone: "info" },
  transcode: { label: "Transcoded", tone: "warning" },
};

export const methodBadge = (method: PlayMethod): [Tone, string] => [METHODS[method].tone, METHODS[method].label];
