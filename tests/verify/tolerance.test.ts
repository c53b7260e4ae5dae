import { expect, test } from "vitest";
import { toleranceOf } from "../../shared/convert/verify/picture/tolerance.ts";
import { video } from "../support/media.ts";

const CAP = 400_000;

test.each([
  [10, 1, 10],
  [15, 1, 12],
  [23.976, 1, 12],
  [60, 1, 30],
  [10, 0.3, 0],
])("at %d frames a second and %d of the cap, %d frames in two seconds may be starved", (frameRate, share, allowed) => {
  const picture = video({ frameRate });
  const times = Array.from({ length: 4 * frameRate }, (_, frame) => frame / frameRate);
  const frames = { times, keys: [0], bytes: Array(4).fill((CAP * share) / 8) };
  const job = { source: picture, output: picture, encoding: { codec: "h264", maxBitrate: CAP, bufferSeconds: 1 } };
  expect(toleranceOf({ job, sourceFrames: frames, resultFrames: frames, damage: [] })(1).strayFrames).toBe(allowed);
});
