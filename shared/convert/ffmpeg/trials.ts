import type { EncodedCodec } from "../../media/info/levels.ts";
import { sampleVideo } from "../../media/info/media-info.ts";
import type { Ability } from "../../plan/planner/plan.ts";
import { forStream, pictureOptions } from "./encoder-args.ts";
import { mainComplaint } from "./failures.ts";
import { dolbyVisionToneMap, VULKAN_DEVICE } from "./filters.ts";
import { type Gpu, hardwareInputArgs, pictureFilters } from "./hardware.ts";
import { execute, type Ffmpeg, inputArgs, logged, QUIET, type RunResult } from "./runner.ts";

// A build can list what the machine cannot run, so what matters is tried, not looked up.

const TRIAL_SECONDS = 20;

export type Trial = { available: boolean; problem?: string };

const runTrial = (ffmpeg: Ffmpeg, args: string[]): Promise<RunResult> =>
  execute(ffmpeg, "ffmpeg", args, { timeoutSeconds: TRIAL_SECONDS });

/** The names in `ffmpeg -encoders` or `-filters`. */
export async function listed(ffmpeg: Ffmpeg, kind: "encoders" | "filters"): Promise<Set<string>> {
  const { output } = await execute(ffmpeg, "ffmpeg", ["-hide_banner", `-${kind}`]);
  return new Set(output.split("\n").map((line) => line.trim().split(/\s+/)[1] ?? ""));
}

/** Encodes ten frames with the code that builds real jobs. */
export async function tryEncoder(ffmpeg: Ffmpeg, gpu: Gpu, codec: EncodedCodec, bitDepth: number): Promise<Trial> {
  const picture = sampleVideo({
    codec,
    width: 640,
    height: 360,
    frameRate: 25,
    reordersFrames: false,
    bitDepth,
    profile: codec === "h264" ? "high" : bitDepth > 8 ? "main 10" : "main",
    level: 3.1,
  });
  const job = { source: picture, output: picture, encoding: { codec, maxBitrate: 2e6, bufferSeconds: 1 } };
  const input = [...hardwareInputArgs({ gpu }), "-f", "lavfi", "-i", "testsrc2=s=640x360:r=25:d=0.4"];
  const filter = ["-filter", pictureFilters(job, { gpu }, "bilinear").join(",")];
  const encoding = forStream(0, [...filter, ...pictureOptions(job, { gpu }, "medium")]);
  const outcome = await runTrial(ffmpeg, [...QUIET, ...input, ...encoding, "-f", "null", "-"]);
  return outcome.ok ? { available: true } : { available: false, problem: mainComplaint(outcome) };
}

/** `picture` is the stream that the ability is needed for, in the file `input`. */
export async function hasAbility(ffmpeg: Ffmpeg, ability: Ability, input: string, picture: number): Promise<boolean> {
  const oneFrame = [...inputArgs(input), "-map", `0:${picture}`, "-frames:v", "1"];
  switch (ability) {
    case "tone-map":
      return (await listed(ffmpeg, "filters")).has("zscale");
    case "encode-h264":
      return (await listed(ffmpeg, "encoders")).has("libx264");
    case "encode-hevc":
      // x265 waits for threads that the single-threaded wasm build cannot start.
      return ffmpeg.kind === "native" && (await listed(ffmpeg, "encoders")).has("libx265");
    case "dvh1-tag": {
      const tagged = ["-c", "copy", "-tag:v", "dvh1", "-strict", "unofficial"];
      const mp4 = [...tagged, "-movflags", "frag_keyframe+empty_moov", "-f", "mp4"];
      return (await execute(ffmpeg, "ffmpeg", [...QUIET, ...oneFrame, ...mp4, "pipe:1"], { onOutput: () => {} })).ok;
    }
    case "dolby-vision-tone-map":
      return readsDolbyVision(ffmpeg, oneFrame);
  }
}

/** libplacebo can run and still ignore the metadata, so the picture must differ with it and without. */
async function readsDolbyVision(ffmpeg: Ffmpeg, oneFrame: string[]): Promise<boolean> {
  const idle = ["-f", "lavfi", "-i", "nullsrc=s=16x16:d=0.04", "-f", "null", "-"];
  const device = await runTrial(ffmpeg, ["-nostdin", "-hide_banner", "-v", "verbose", ...VULKAN_DEVICE, ...idle]);
  // Vulkan emulated on the processor would take days over a film.
  if (!device.ok || logged(device, /selected: .*\(software\)/)) return false;
  const render = (applied: boolean): Promise<RunResult> => {
    // Films open in black, which looks the same either way, so the frame is painted over and only its metadata stays.
    const filter = ["-vf", ["lutyuv=y=500:u=400:v=600", ...dolbyVisionToneMap(applied)].join(",")];
    return runTrial(ffmpeg, [...QUIET, ...VULKAN_DEVICE, ...oneFrame, ...filter, "-f", "framecrc", "pipe:1"]);
  };
  const [withMetadata, without] = await Promise.all([render(true), render(false)]);
  return withMetadata.ok && without.ok && withMetadata.output !== without.output;
}
