import { clamp, range } from "es-toolkit";
import { countBefore } from "../../../base/sorted.ts";
import type { PictureJob } from "../../ffmpeg/filters.ts";
import { isNearDamage } from "../damage.ts";
import type { Frames } from "../packet-stats.ts";
import type { Span } from "../span.ts";
import type { ToleranceAt } from "./faults.ts";
import { keyBefore } from "./moments.ts";
import { restlessShare, type Thumbnail, thumbnailSize } from "./thumbnail.ts";

const STRAY_CELLS = 0.004;
/** An error spreads until the next key frame, and a decoder's threads do not hide it in the same way twice. */
const DAMAGED = { leeway: 6, strayCells: 0.25 };
/** The share of the cap from which the cap, and not the wanted quality, sets the picture. */
const STARVED_FROM = 0.7;
const STARVED_LEEWAY = { least: 1.5, most: 8 };
const SNOW_STEP = 4;
/** A total cap can leave snow a fiftieth of its bits. What is left of it clips at black, and so turns up to 12 steps brighter. */
const CAPPED_SNOW_LEEWAY = 5;
/** An encoder that has emptied its buffer leaves a few groups of frames almost no bits, however long each one shows. */
const STARVED_FRAMES = 12;

export type Circumstances = {
  job: PictureJob;
  resultFrames: Frames;
  sourceFrames: Frames;
  damage: readonly Span[];
};

/** What the bitrate and the source's damage allow at each time. */
export function toleranceOf({ job, resultFrames, sourceFrames, damage }: Circumstances): ToleranceAt {
  const { output, encoding } = job;
  const grain = Math.max(5 / (output.width / thumbnailSize(output).width), 1);
  const rate = output.frameRate ?? 30;
  // An encoder shares its cap out by the frame, however long each one shows.
  const bitsAFrame = encoding.maxBitrate / rate;
  const starved = Math.sqrt((output.width * output.height) / bitsAFrame);
  const halfSecond = Math.ceil(rate / 2);
  const { times, bytes } = resultFrames;
  const isAtCap = (second: number): boolean => {
    const frames = Math.min(countBefore(times, second + 1) - countBefore(times, second), rate);
    return frames > 0 && (bytes[second] ?? 0) * 8 > frames * bitsAFrame * STARVED_FROM;
  };

  return (time, sources = []) => {
    if (isNearDamage({ from: keyBefore(sourceFrames, time), to: time }, damage)) {
      return { ...DAMAGED, grain, detail: "none", strayFrames: halfSecond };
    }
    const second = Math.max(Math.floor(time), 0);
    const usual = { grain, strayCells: STRAY_CELLS };
    if (!range(second - 2, second + 2).some(isAtCap)) return { ...usual, leeway: 1, detail: "all", strayFrames: 0 };
    // Added noise drives an encoder to its cap too, so only the source's own can earn more leeway.
    const snow = snowIn(sources);
    const least = STARVED_LEEWAY.least + snow + (encoding.holdsPeak ? CAPPED_SNOW_LEEWAY * snow ** 2 : 0);
    const leeway = clamp(starved, least, STARVED_LEEWAY.most);
    return { ...usual, leeway, detail: "edges", strayFrames: clamp(STARVED_FRAMES, halfSecond, Math.ceil(rate)) };
  };
}

/** From 0 for a calm picture to 1 for one that is new all over in each frame. Some frames may be repeats. */
function snowIn(sources: readonly Thumbnail[]): number {
  const steps = sources.slice(1).map((source, at) => restlessShare(sources[at] as Thumbnail, source, SNOW_STEP));
  return Math.max(0, ...steps);
}
