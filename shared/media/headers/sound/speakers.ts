import type { ProbedStream } from "../../info/ffprobe-json.ts";
import { known } from "../unsure.ts";

export type CodedSound = Pick<ProbedStream, "profile" | "channels" | "channel_layout"> & {
  rate: number;
  /** Absent where it is left to the container. */
  bitrate?: number;
};

/** The bits of WAVE's channel mask. */
export const SPEAKERS = { front: 0x3, centre: 0x4, bass: 0x8, back: 0x30, backCentre: 0x100, side: 0x600 };

const { front, centre, bass, back, backCentre, side } = SPEAKERS;

/** ffmpeg's names for the layouts that all its versions name alike. */
const LAYOUTS = {
  mono: centre,
  stereo: front,
  "2.1": front | bass,
  "3.0": front | centre,
  "3.0(back)": front | backCentre,
  "3.1": front | centre | bass,
  "4.0": front | centre | backCentre,
  quad: front | back,
  "quad(side)": front | side,
  "4.1": front | centre | backCentre | bass,
  "5.0": front | centre | back,
  "5.0(side)": front | centre | side,
  "5.1": front | centre | back | bass,
  "5.1(side)": front | centre | side | bass,
  "6.1": front | centre | side | backCentre | bass,
  "7.1": front | centre | side | back | bass,
};

export type Layout = keyof typeof LAYOUTS;
type Channels = { channels: number; channel_layout: string };

export function channelsOf(mask: number | undefined): Channels {
  const name = Object.entries(LAYOUTS).find(([, speakers]) => speakers === mask)?.[0];
  const channel_layout = known(name, "a rare layout of speakers");
  return { channel_layout, channels: (mask ?? 0).toString(2).replaceAll("0", "").length };
}

export const channelsNamed = (layout: Layout | undefined): Channels => channelsOf(layout && LAYOUTS[layout]);

/** Turns a codec's own mask into WAVE's. `meanings` are by bit, the lowest first, with 0 for a speaker that is not known. */
export function speakersIn(mask: number, meanings: readonly number[]): number {
  let speakers = 0;
  for (let bit = 0; mask >> bit; bit++)
    if ((mask >> bit) & 1) speakers |= known(meanings[bit] || undefined, "a rare layout of speakers");
  return speakers;
}
