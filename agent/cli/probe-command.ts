import { resolve } from "node:path";
import { PlayfitError } from "../../shared/base/errors.ts";
import { unknownName } from "../../shared/base/text/nearest.ts";
import { formatBitrate, formatCount, formatDuration } from "../../shared/base/text/units.ts";
import { probeFile } from "../../shared/convert/pipeline/probe.ts";
import { containerName } from "../../shared/media/containers/containers.ts";
import { probeJson } from "../../shared/media/info/probe-json.ts";
import { print, printJson, styled, table } from "../base/log/terminal.ts";
import { type Run, statVideo } from "../engine/convert/plan-file.ts";
import type { HardwareEncoder } from "../engine/ffmpeg/gpus.ts";
import { type Build, type Codec, describeBuild, listCodecs, tryHardwareEncoders } from "../engine/ffmpeg/inventory.ts";
import type { CommonOptions } from "./options.ts";
import { startRun } from "./start-run.ts";

type ProbeOptions = CommonOptions & {
  streamsFilter?: string;
  hw?: boolean;
  codecs?: boolean;
  onlyVideo?: boolean;
  onlyHw?: boolean;
};

export const STREAM_FILTERS = ["all", "video", "audio", "subtitle"];

export async function probeCommand(file: string | undefined, options: ProbeOptions): Promise<number> {
  if (options.probeOcrFixtures) return (await import("./ocr-command.ts")).ocrCommand(undefined, options);
  if (file === undefined && !options.hw && !options.codecs) {
    throw new PlayfitError("usage", "probe needs a file, --hw or --codecs.");
  }
  const run = await startRun(options);
  if (file !== undefined) await showStreams(run, file, options);
  if (options.hw || options.codecs) await showMachine(run, options);
  return 0;
}

export async function showStreams(
  run: Run,
  file: string,
  { streamsFilter = "all", json }: ProbeOptions,
): Promise<void> {
  const filter = streamsFilter.toLowerCase();
  if (!STREAM_FILTERS.includes(filter)) {
    throw new PlayfitError("usage", `--streams-filter: ${unknownName("value", filter, STREAM_FILTERS)}`);
  }
  await statVideo(file);
  const probe = probeJson(file, await probeFile(run, resolve(file)));
  const streams = probe.streams.filter(({ kind }) => filter === "all" || kind === filter);
  if (json) return printJson({ ...probe, streams });

  const length = probe.duration_ms === null ? "length unknown" : formatDuration(probe.duration_ms / 1000);
  print(
    `${styled("bold", file)}: ${containerName(probe.container)}, ${length}, ${formatCount(probe.chapters, "chapter")}`,
  );
  const rows = streams.map(({ index, kind, description, bitrate, bitrate_estimated: estimated, disposition }) => [
    `${index}`,
    kind,
    description,
    bitrate ? `${estimated ? "about " : ""}${formatBitrate(bitrate)}` : "",
    disposition.default ? "default" : "",
  ]);
  print(table([["#", "Type", "Format", "Bitrate", ""], ...rows], "  "));
}

type MachineReport = {
  ffmpeg: Build;
  devices: { name: string; available: boolean }[];
  hw_encoders: HardwareEncoder[];
  encoders: Codec[];
  decoders: Codec[];
};

export async function inspectMachine(
  { ffmpeg }: Run,
  { hw, codecs, onlyVideo, onlyHw }: ProbeOptions,
): Promise<MachineReport> {
  const wanted = async (kind: Codec["kind"]): Promise<Codec[]> =>
    (codecs ? await listCodecs(ffmpeg, kind) : []).filter(
      (codec) => (!onlyVideo || codec.media_type === "video") && (!onlyHw || codec.hardware),
    );
  const [build, encoders, decoders] = await Promise.all([describeBuild(ffmpeg), wanted("encoder"), wanted("decoder")]);
  const trials = hw ? await tryHardwareEncoders(ffmpeg) : [];
  const devices = [...new Set(trials.map(({ family }) => family))].map((name) => ({
    name,
    available: trials.some(({ family, available }) => family === name && available),
  }));
  return { ffmpeg: build, devices, hw_encoders: trials, encoders, decoders };
}

export async function showMachine(run: Run, options: ProbeOptions): Promise<void> {
  const { hw, codecs, json } = options;
  const machine = await inspectMachine(run, options);
  if (json) return printJson(machine);

  const { ffmpeg: build, hw_encoders: trials, encoders, decoders } = machine;
  print(`ffmpeg ${build.version} (${build.kind})`);
  if (hw) {
    const rows = trials.map(({ name, device = "", available, problem }) => [
      name,
      device,
      available ? "works" : `no: ${problem}`,
    ]);
    print(`\n${table([["Encoder", "Device", "Trial encode"], ...rows])}`);
  }
  if (codecs) {
    const rows = [...encoders, ...decoders].map((codec) => [codec.name, codec.kind, codec.media_type, codec.long_name]);
    print(`\n${table([["Codec", "Kind", "Type", "Description"], ...rows])}`);
  }
}
