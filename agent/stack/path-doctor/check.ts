import { isWindowsPath } from "../../../shared/base/paths/path-map.ts";
import { adviceFor, inOrder } from "../../../shared/stack/path-doctor/advice.ts";
import { compareInstances, mappingFindings } from "../../../shared/stack/path-doctor/compare.ts";
import { currentComplaints } from "../../../shared/stack/path-doctor/complaints.ts";
import { examine, type Patient, withoutRepeats } from "../../../shared/stack/path-doctor/examine.ts";
import { asFolder, isWithin, localPathOf } from "../../../shared/stack/path-doctor/mappings.ts";
import type { CheckReport, CheckRequest } from "../../../shared/stack/path-doctor/schemas.ts";
import { sees } from "../../../shared/stack/path-doctor/search.ts";
import type { ClientEntry } from "../../../shared/stack/path-doctor/setup.ts";
import type { Stack } from "../stack.ts";
import type { ClientFolders } from "./client-reply.ts";
import { clientsOf } from "./clients.ts";
import { orNoted, patientsOf } from "./patients.ts";

/** Asks each Arr and each download client, and writes to none. */
export async function checkPaths(stack: Stack, { instance }: CheckRequest): Promise<CheckReport> {
  const report: CheckReport = { findings: [], folders: [], unread: [], failures: [] };
  const patients = await patientsOf(stack, instance, report.failures);
  const setups = patients.map(({ setup }) => setup);
  const foldersOf = clientsOf(stack, patients);

  async function check(patient: Patient): Promise<void> {
    const { setup, disk } = patient;
    for (const entry of setup.clients) {
      const asked = foldersOf(entry);
      const folders = asked && (await orNoted(asked, report.failures));
      if (folders) await checkFolder(patient, entry, folders, report);
      else if (!report.unread.includes(entry.name)) report.unread.push(entry.name);
    }
    for (const complaint of currentComplaints(setup)) {
      const finding = await examine(patient, complaint);
      if (finding.severity !== "note") report.findings.push(finding);
    }
    report.findings.push(...(await mappingFindings(setup, disk)));
  }
  for (const patient of patients) await orNoted(check(patient), report.failures);
  const findings = inOrder([...withoutRepeats(report.findings), ...compareInstances(setups, report.folders)]);
  return { ...report, findings };
}

async function checkFolder(
  patient: Patient,
  entry: ClientEntry,
  folders: Awaited<ReturnType<ClientFolders>>,
  report: CheckReport,
): Promise<void> {
  const { setup, disk } = patient;
  const local = (path: string): string => localPathOf(setup.mappings, entry.host, path);
  const folder = local(folders.folder);
  const downloads = folders.downloads.filter((path) => isWithin(folders.folder, path)).map(local);
  const isThere = isWindowsPath(folder) === setup.isWindows && (await sees(disk, folder));
  let isSeen = isThere && downloads.length === 0;
  for (const download of isThere ? downloads : []) isSeen ||= await sees(disk, download);
  report.folders.push({
    instance: setup.instance,
    client: entry.name,
    host: entry.host,
    isSeen,
    remotePath: asFolder(folders.folder),
    localPath: asFolder(folder),
  });

  const { findings } = report;
  const about = { cause: "path-missing", client: entry.name } as const;
  if (!isThere) findings.push(await examine(patient, { ...about, subject: "folder", path: folder }, downloads));
  else if (!isSeen) findings.push(await examine(patient, { ...about, subject: "download", path: downloads[0] }));
  const root = setup.roots.find(({ path }) => isWithin(path, folder));
  const advice = root && adviceFor({ ...about, cause: "downloads-in-root", path: root.path });
  if (advice) findings.push({ ...advice, instance: setup.instance });
}
