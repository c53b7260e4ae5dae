import { readdir } from "node:fs/promises";
import type { Hardware } from "../../../shared/api/system.ts";
import { pictureJobOf } from "../../../shared/convert/ffmpeg/encoder-args.ts";
import type { PictureJob } from "../../../shared/convert/ffmpeg/filters.ts";
import {
  type EncoderStep,
  type Gpu,
  type HardwareFamily,
  keepsCeiling,
  suitsHardware,
  suitsHardwareDecoding,
} from "../../../shared/convert/ffmpeg/hardware.ts";
import type { Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";
import { listed, tryEncoder } from "../../../shared/convert/ffmpeg/trials.ts";
import type { EncodedCodec } from "../../../shared/media/info/levels.ts";
import type { Plan, Warning } from "../../../shared/plan/planner/plan.ts";
import { HARDWARE_FAMILIES, type RunSettings } from "../../../shared/plan/settings/schema.ts";
import { memoize } from "./memoize.ts";

export type HardwareEncoder = Hardware["encoders"][number];

/** Every GPU of these families with the outcome of its trial encode, the preferred first. */
export async function tryGpus(
  ffmpeg: Ffmpeg,
  families: readonly HardwareFamily[],
  codec: EncodedCodec,
  bitDepth: number,
): Promise<(HardwareEncoder & { gpu: Gpu })[]> {
  const encoders = await memoize(ffmpeg, "encoders", () => listed(ffmpeg, "encoders"));
  const gpus = (await Promise.all(families.map(gpusOf))).flat();
  return Promise.all(
    gpus.map(async (gpu) => {
      const name = `${codec}_${gpu.family}`;
      const present = encoders.has(name);
      const trial = present
        ? await memoize(ffmpeg, `${name} ${gpu.renderNode} ${bitDepth}`, () => tryEncoder(ffmpeg, gpu, codec, bitDepth))
        : { available: false, problem: `this ffmpeg has no ${name}` };
      return { gpu, name, family: gpu.family, device: gpu.renderNode, present, ...trial };
    }),
  );
}

async function gpusOf(family: HardwareFamily): Promise<Gpu[]> {
  if (family !== "vaapi" && (family !== "qsv" || process.platform !== "linux")) return [{ family }];
  const nodes = (await readdir("/dev/dri").catch(() => [])).filter((name) => name.startsWith("renderD")).sort();
  // With no node, the usual one is tried all the same, so that the user gets ffmpeg's own words for what is missing.
  return (nodes.length > 0 ? nodes : ["renderD128"]).map((name) => ({ family, renderNode: `/dev/dri/${name}` }));
}

export function familiesFor(hwAccel: RunSettings["hwAccel"]): readonly HardwareFamily[] {
  if (hwAccel === "none") return [];
  return hwAccel === "auto" ? HARDWARE_FAMILIES : [hwAccel];
}

/** The GPUs that can encode this plan, the preferred first. */
export async function gpusFor(
  ffmpeg: Ffmpeg,
  plan: Plan,
  hwAccel: RunSettings["hwAccel"],
): Promise<{ gpus: Gpu[]; warnings: Warning[] }> {
  const [job, ...others] = pictureJobs(plan);
  if (!job || hwAccel === "none") return { gpus: [], warnings: [] };
  const suits = others.length === 0 && suitsHardware(job);
  const families = familiesFor(hwAccel).filter((family) => keepsCeiling(job, family));
  const trials = suits ? await tryGpus(ffmpeg, families, job.encoding.codec, job.output.bitDepth) : [];
  const gpus = trials.filter((trial) => trial.available).map((trial) => trial.gpu);
  if (gpus.length > 0 || hwAccel === "auto") return { gpus, warnings: [] };

  const why =
    trials[0]?.problem ??
    (suits ? "it cannot keep to a total bitrate" : "it would lose HDR metadata, or there are several pictures");
  const message = `${hwAccel} cannot be used (${why}), so software took over`;
  return { gpus, warnings: [{ code: "hardware-fallback", message }] };
}

/** Hardware decoding and encoding, then hardware encoding alone, then software, as far as each can work for this plan. */
export function encoderSteps(plan: Plan, gpu: Gpu | undefined): EncoderStep[] {
  if (!gpu) return [{}];
  return [...(pictureJobs(plan).every(suitsHardwareDecoding) ? [{ gpu, decodes: true }] : []), { gpu }, {}];
}

export const pictureJobs = (plan: Plan): PictureJob[] => plan.streams.flatMap((stream) => pictureJobOf(stream) ?? []);
