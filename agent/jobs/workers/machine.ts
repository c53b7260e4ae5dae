import { version } from "../../../package.json" with { type: "json" };
import type { Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";
import type { Stream } from "../../../shared/media/info/media-info.ts";
import { unreadableTracks } from "../../../shared/media/ocr/preflight.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { WASM_SIZE_LIMIT } from "../../engine/convert/plan-file.ts";
import { familiesFor, pictureJobs } from "../../engine/ffmpeg/gpus.ts";
import { describeHardware } from "../../engine/ffmpeg/inventory.ts";
import { installedModels } from "../../engine/ocr/models.ts";
import { ocrSupportOf } from "../../engine/ocr/preflight.ts";
import type { WorkLane } from "../job.ts";

/** What a machine can do, and how much at once. */
export type Machine = {
  name: string;
  version: string;
  cores: number;
  slots: Record<WorkLane, number>;
  isNative: boolean;
  abilities: string[];
  gpuEncoders: string[];
  ocrLanguages: string[];
  /** Those of its OCR settings that are set and are never sent. */
  ownOcr: string[];
};

/** What a job asks of a machine. Thousands may wait with one, so it holds only part of the plan. */
export type Demand = Pick<Plan, "needs"> & {
  /** Its library, with its mirror if it has one. A worker that cannot work there is spared all such jobs. */
  folders: string;
  settings: Settings;
  size: number;
  /** The subtitles that OCR is to read. */
  pictures: Stream[];
  /** That of the picture which is to be encoded. */
  codec?: string;
};

export const demandOf = (folders: string, plan: Plan, settings: Settings): Demand => ({
  folders,
  settings,
  size: plan.source.size,
  needs: plan.needs,
  pictures: plan.streams.flatMap(({ action, source }) => (action === "ocr" ? source : [])),
  codec: pictureJobs(plan)[0]?.encoding.codec,
});

const OWN_OCR = ["ocrExternalCommand", "ocrModel"] as const;
/** The others can be tried only on the film itself, which a worker does before it starts. */
const GENERAL_ABILITIES = ["encode-h264", "encode-hevc", "tone-map"];

export const slotsOf = ({ maxJobs, maxTranscodes }: Settings): Machine["slots"] => ({
  copy: maxJobs,
  encode: maxTranscodes,
});

export const ocrOf = (settings: Settings): Pick<Machine, "ocrLanguages" | "ownOcr"> => ({
  ocrLanguages: [...installedModels().keys()],
  ownOcr: OWN_OCR.filter((key) => settings[key] !== undefined),
});

export async function describeMachine(name: string, ffmpeg: Ffmpeg, settings: Settings): Promise<Machine> {
  const { cores, abilities, encoders } = await describeHardware(ffmpeg, familiesFor(settings.hwAccel));
  const gpuEncoders = [...new Set(encoders.flatMap((each) => (each.available ? each.name : [])))];
  const byGpu = gpuEncoders.map((encoder) => `encode-${encoder.split("_")[0]}`);
  return {
    name,
    version,
    cores,
    gpuEncoders,
    slots: slotsOf(settings),
    isNative: ffmpeg.kind === "native",
    abilities: [...new Set([...abilities.flatMap((each) => (each.available ? each.name : [])), ...byGpu])],
    ...ocrOf(settings),
  };
}

/** What keeps a machine from a job, in words. */
export function lackOf(machine: Machine, { size, needs, pictures, settings }: Demand): string | undefined {
  if (machine.version !== version) return `playfit ${version}`;
  if (!machine.isNative && size > WASM_SIZE_LIMIT) return "a native ffmpeg";
  const ability = needs.find((need) => GENERAL_ABILITIES.includes(need) && !machine.abilities.includes(need));
  if (ability) return `an ffmpeg that can ${ability.replace("encode-", "encode ")}`;
  if (pictures.length === 0) return undefined;
  if (OWN_OCR.some((key) => settings[key] !== undefined && !machine.ownOcr.includes(key)))
    return "its own OCR command or model, as the agent has";
  const [unreadable] = unreadableTracks(pictures, { ...ocrSupportOf(settings), models: machine.ocrLanguages });
  return unreadable && `the OCR language of subtitle stream ${unreadable[0]}`;
}

export function hasGpuFor({ gpuEncoders }: Machine, { codec, settings }: Demand): boolean {
  return familiesFor(settings.hwAccel).some((family) => gpuEncoders.includes(`${codec}_${family}`));
}
