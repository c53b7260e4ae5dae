import { availableParallelism, totalmem } from "node:os";
import type { Hardware } from "../../../shared/api/system.ts";
import type { HardwareFamily } from "../../../shared/convert/ffmpeg/hardware.ts";
import { execute, type Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";
import { hasAbility } from "../../../shared/convert/ffmpeg/trials.ts";
import { HARDWARE_FAMILIES } from "../../../shared/plan/settings/schema.ts";
import { type HardwareEncoder, tryGpus } from "./gpus.ts";
import { memoize } from "./memoize.ts";

// Field names follow direct-play-nice's probe output, so that scripts written for it can read these.

export type Build = {
  kind: Ffmpeg["kind"];
  version: string;
  avcodec: number;
  avformat: number;
  avutil: number;
  configuration: string;
};
export type Codec = {
  name: string;
  long_name: string;
  kind: "encoder" | "decoder";
  media_type: string;
  hardware: boolean;
};

const MEDIA_TYPES: Record<string, string> = { V: "video", A: "audio", S: "subtitle" };
const HARDWARE_NAME = /_(nvenc|cuvid|qsv|vaapi|videotoolbox|amf|v4l2m2m|omx|mf|rkmpp|vulkan|d3d12va|mediacodec)$/;

export async function describeBuild(ffmpeg: Ffmpeg): Promise<Build> {
  const { output } = await execute(ffmpeg, "ffmpeg", ["-version"]);
  const library = (name: string): number => {
    const parts = new RegExp(`lib${name}\\s+(\\d+)\\.\\s*(\\d+)\\.\\s*(\\d+)`).exec(output)?.slice(1) ?? [];
    return parts.reduce((packed, part) => packed * 256 + Number(part), 0);
  };
  return {
    kind: ffmpeg.kind,
    version: /version (\S+)/.exec(output)?.[1] ?? "unknown",
    avcodec: library("avcodec"),
    avformat: library("avformat"),
    avutil: library("avutil"),
    configuration: /^configuration: (.*)/m.exec(output)?.[1] ?? "",
  };
}

export async function listCodecs(ffmpeg: Ffmpeg, kind: Codec["kind"]): Promise<Codec[]> {
  const { output } = await execute(ffmpeg, "ffmpeg", ["-hide_banner", `-${kind}s`]);
  return [...output.matchAll(/^ ([VAS])\S{5} (\w\S*)\s+(.*)$/gm)].map(([, type = "", name = "", description = ""]) => ({
    name,
    long_name: description,
    kind,
    media_type: MEDIA_TYPES[type] ?? "other",
    hardware: HARDWARE_NAME.test(name),
  }));
}

export async function tryHardwareEncoders(
  ffmpeg: Ffmpeg,
  families: readonly HardwareFamily[] = HARDWARE_FAMILIES,
): Promise<HardwareEncoder[]> {
  // One codec after the other, because a consumer GPU allows only a few sessions at once.
  const trials = [...(await tryGpus(ffmpeg, families, "h264", 8)), ...(await tryGpus(ffmpeg, families, "hevc", 8))];
  return trials.map(({ gpu, ...encoder }) => encoder);
}

export async function describeHardware(ffmpeg: Ffmpeg, families?: readonly HardwareFamily[]): Promise<Hardware> {
  const { kind, version } = await describeBuild(ffmpeg);
  const abilities = (["encode-h264", "encode-hevc", "tone-map"] as const).map(async (name) => ({
    name,
    available: await memoize(ffmpeg, name, () => hasAbility(ffmpeg, name, "", 0)),
  }));

  return {
    ffmpeg: { kind, version },
    cores: availableParallelism(),
    memory: totalmem(),
    abilities: await Promise.all(abilities),
    encoders: await tryHardwareEncoders(ffmpeg, families),
  };
}
