import { constants } from "node:fs";
import { access, readdir } from "node:fs/promises";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { execute, type Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";
import { listed } from "../../../shared/convert/ffmpeg/trials.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { WASM_SIZE_LIMIT } from "../../engine/convert/plan-file.ts";
import { familiesFor } from "../../engine/ffmpeg/gpus.ts";
import { installHint } from "../../engine/ffmpeg/install-hint.ts";
import { describeBuild, tryHardwareEncoders } from "../../engine/ffmpeg/inventory.ts";
import { locateFfmpeg } from "../../engine/ffmpeg/locate.ts";
import { type DoctorFinding, finding } from "./finding.ts";

/** That of ffmpeg 5.1. A build from git has no release number, but it has this. */
const OLDEST_AVCODEC = 59 * 65_536 + 37 * 256;
const FULL_BUILD = "install a full build, such as jellyfin-ffmpeg, and name it in PLAYFIT_FFMPEG";

const PARTS: [kind: "encoders" | "filters", names: string[], lacking: DoctorFinding["status"], loss: string][] = [
  ["encoders", ["libx264", "aac", "ac3", "eac3", "mov_text"], "failure", "many files cannot be converted"],
  ["filters", ["scale", "bwdif", "fps", "aresample"], "failure", "many files cannot be converted"],
  ["encoders", ["libx265"], "warning", "HEVC cannot be encoded in software"],
  ["filters", ["zscale", "tonemap"], "warning", "HDR cannot be turned into SDR"],
];

export async function checkPrograms(settings: Settings): Promise<DoctorFinding[]> {
  const ffmpeg = await locateFfmpeg(settings.ffmpeg);
  if (ffmpeg.kind !== "native") {
    const limit = `Only ffmpeg.wasm is at hand, which takes files up to ${formatBytes(WASM_SIZE_LIMIT)}`;
    return [finding("ffmpeg", settings.ffmpeg ? "warning" : "failure", `${limit}; ${installHint().message}`)];
  }
  const { version, avcodec } = await describeBuild(ffmpeg);
  const hasProbe = (await execute(ffmpeg, "ffprobe", ["-version"]).catch(() => undefined))?.ok;
  const have = { encoders: await listed(ffmpeg, "encoders"), filters: await listed(ffmpeg, "filters") };
  const gaps = PARTS.flatMap(([kind, names, status, loss]) => {
    const missing = names.filter((name) => !have[kind].has(name)).join(", ");
    return missing ? finding("ffmpeg", status, `It lacks ${missing}, so ${loss}; ${FULL_BUILD}.`) : [];
  });
  const faults = [
    ...(avcodec < OLDEST_AVCODEC
      ? [finding("ffmpeg", "failure", `Version ${version} is older than 5.1; ${FULL_BUILD}.`)]
      : []),
    ...(hasProbe ? [] : [finding("ffmpeg", "failure", `There is no ffprobe beside it; ${installHint().message}`)]),
    ...gaps,
  ];
  const whole = finding("ffmpeg", "ok", `Version ${version} has every encoder and filter.`);
  return [...(faults.length > 0 ? faults : [whole]), await checkHardware(ffmpeg, settings)];
}

async function checkHardware(ffmpeg: Ffmpeg, { hwAccel }: Settings): Promise<DoctorFinding> {
  const say = (status: DoctorFinding["status"], message: string): DoctorFinding => finding("hardware", status, message);
  if (hwAccel === "none") return say("ok", "hw_accel is none, so the processor encodes.");
  const trials = await tryHardwareEncoders(ffmpeg, familiesFor(hwAccel));
  const working = new Set(trials.flatMap(({ available, name }) => (available ? name : [])));
  if (working.size > 0) return say("ok", `These work: ${[...working].join(", ")}.`);

  const status = hwAccel === "auto" ? "warning" : "failure";
  const nodes = (await readdir("/dev/dri").catch(() => [])).filter((name) => name.startsWith("renderD"));
  for (const node of nodes.map((name) => `/dev/dri/${name}`)) {
    const refusal = await access(node, constants.R_OK | constants.W_OK).catch((error: Error) => error);
    if (refusal)
      return say(status, `This user may not open ${node}; add the user to the group that owns it, usually render.`);
  }
  if (hwAccel === "auto" && nodes.length === 0)
    return say("ok", "No GPU is in sight, so the processor encodes. In a container, pass one in to use it.");
  const problem = (trials.find(({ family }) => family === "vaapi") ?? trials[0])?.problem;
  return say(status, `No hardware encoder works (${problem}); install the GPU's driver, or set hw_accel to none.`);
}
