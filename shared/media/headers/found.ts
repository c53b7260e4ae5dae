import type { Probe, ProbedFrame, ProbedStream } from "../info/ffprobe-json.ts";
import type { ObjectFinding } from "../info/object-sound.ts";

/** What ffprobe would say of one stream, and of its first frame. `start` is in seconds. */
export type FoundStream = {
  stream: Omit<ProbedStream, "index">;
  frame?: ProbedFrame;
  objects?: ObjectFinding;
  start?: number;
};

/** `opening` has the times of the first packets, in the order of storage. Chapters come without their titles. */
export type FoundFile = Pick<Probe, "format" | "chapters"> & { streams: FoundStream[]; opening: Timed[] };

export type Timed = { index: number; seconds: number };

export const coverStream = (codec: string): FoundStream["stream"] => ({
  codec_type: "video",
  codec_name: codec,
  disposition: { attached_pic: 1 },
});
