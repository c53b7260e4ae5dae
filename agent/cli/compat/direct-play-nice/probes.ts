import { PlayfitError } from "../../../../shared/base/errors.ts";
import { listed } from "../../../../shared/convert/ffmpeg/trials.ts";
import { printJson } from "../../../base/log/terminal.ts";
import type { Run } from "../../../engine/convert/plan-file.ts";
import type { Codec } from "../../../engine/ffmpeg/inventory.ts";
import { inspectMachine, showMachine, showStreams } from "../../probe-command.ts";
import type { Flags, ProbeFlags } from "./flags.ts";

/** FFmpeg's name for the device that a family of codecs needs, where it is not the family's own. */
const DEVICE_TYPES: Record<string, string> = { nvenc: "cuda", cuvid: "cuda", amf: "d3d11va" };
const deviceType = (family: string): string => DEVICE_TYPES[family] ?? family;

/** Runs the first probe that the flags ask for, and gives whether there was one. */
export async function runProbe(run: Run, { probe, files: [input] }: Flags): Promise<boolean> {
  const json = probe.output === "json";
  if (probe.probeStreams) {
    if (input === undefined) throw new PlayfitError("usage", "--probe-streams needs INPUT_FILE; name the video.");
    await showStreams(run, input, { streamsFilter: probe.streamsFilter, json });
  } else if (probe.probeOcrFixtures !== undefined) {
    const { fixturesCommand } = await import("../../fixtures-command.ts");
    await fixturesCommand(probe.probeOcrFixtures, run.settings, json);
  } else if (probe.probeHw || probe.probeCodecs) {
    if (json || probe.probeJson) printJson(await machineJson(run, probe));
    else await showMachine(run, { ...probe, hw: probe.probeHw, codecs: probe.probeCodecs });
  } else return false;
  return true;
}

async function machineJson(run: Run, probe: ProbeFlags): Promise<object> {
  const [machine, filters] = await Promise.all([
    inspectMachine(run, { ...probe, hw: true, codecs: probe.probeCodecs }),
    listed(run.ffmpeg, "filters"),
  ]);
  const withDevices = (codec: Codec): object =>
    codec.hardware ? { ...codec, hw_devices: [deviceType(codec.name.replace(/.*_/, ""))] } : codec;
  const trials = probe.probeHw ? machine.hw_encoders : [];
  return {
    ffmpeg: machine.ffmpeg,
    cuda_resize: { scale_cuda_filter_available: filters.has("scale_cuda") },
    devices: machine.devices.map(({ name, available }) => ({ name: deviceType(name), available })),
    hw_encoders: trials.map((trial) => ({ ...trial, required_devices: [deviceType(trial.family)] })),
    encoders: machine.encoders.map(withDevices),
    decoders: machine.decoders.map(withDevices),
  };
}
