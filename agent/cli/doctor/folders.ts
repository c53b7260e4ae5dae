import { mkdir, mkdtemp, rmdir } from "node:fs/promises";
import { join } from "node:path";
import { formatBytes } from "../../../shared/base/text/units.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import type { AgentConfig, Library } from "../../base/config/agent-config.ts";
import { playfitHome } from "../../base/config/home.ts";
import { linuxCalls } from "../../base/files/libc.ts";
import { spaceOf } from "../../base/files/space.ts";
import { reserveOn } from "../../jobs/queue/disk-guard.ts";
import { checkFolder } from "../../library/check-folder.ts";
import { type DoctorFinding, finding, guarded } from "./finding.ts";

/** A share can refuse a write that its permissions allow, so one is tried. */
export async function checkRoom(
  check: string,
  folder: string,
  settings: Settings,
  fine: string,
): Promise<DoctorFinding[]> {
  const trial = await mkdtemp(join(folder, ".playfit-doctor-")).catch((error: Error) => error);
  if (trial instanceof Error) {
    const advice = "check that it is there, mounted writable and not full, and that this user may write to it";
    return [
      finding(check, "failure", `Nothing can be written in "${folder}" (${trial.message.split(",")[0]}); ${advice}.`),
    ];
  }
  await rmdir(trial);
  const { free, total } = await spaceOf(folder);
  const reserve = reserveOn(total, settings);
  if (free >= reserve) return [finding(check, "ok", fine)];
  const sizes = `${formatBytes(free)} is free in "${folder}", and jobs pause below ${formatBytes(reserve)}`;
  return [finding(check, "failure", `${sizes}; free some space, or lower trash_days or min_free_space.`)];
}

async function checkHome(settings: Settings): Promise<DoctorFinding[]> {
  await mkdir(playfitHome(), { recursive: true }).catch(() => {});
  return checkRoom("home", playfitHome(), { ...settings, minFreeSpace: 50e6 }, `"${playfitHome()}" can be written.`);
}

async function checkLibrary({ root, settings }: Library): Promise<DoctorFinding[]> {
  const { ok, message } = await checkFolder(root);
  if (!ok) return [finding("library", "failure", message)];
  const unchosen = `No devices are chosen for "${root}", so its files are never changed; name yours as device.`;
  return [
    ...(await checkRoom("library", root, settings, `"${root}" can be written. ${message}`)),
    ...(settings.device ? [] : [finding("devices", "warning", unchosen)]),
  ];
}

async function checkSystemCalls(): Promise<DoctorFinding[]> {
  if (process.platform !== "linux" || (await linuxCalls())) return [];
  const loss = "so ACLs and extended attributes are not kept, and fewer unfinished copies are noticed";
  return [finding("system", "warning", `The package koffi does not load here, ${loss}; install playfit again.`)];
}

export async function checkFolders({ libraries, settings }: AgentConfig): Promise<DoctorFinding[]> {
  const { workDir } = settings;
  const none = finding(
    "library",
    "warning",
    "There is none; for the agent, add one with --library DIR or on the page.",
  );
  const checks = [
    checkSystemCalls(),
    guarded("home", () => checkHome(settings)),
    ...libraries.map((library) => guarded("library", () => checkLibrary(library))),
    ...(workDir ? [checkRoom("work folder", workDir, settings, `"${workDir}" can be written.`)] : []),
  ];
  return [...(await Promise.all(checks)).flat(), ...(libraries.length === 0 ? [none] : [])];
}
