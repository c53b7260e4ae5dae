import { adviceFor, folderIn, inOrder } from "../../../shared/stack/path-doctor/advice.ts";
import { currentComplaints } from "../../../shared/stack/path-doctor/complaints.ts";
import { diagnoseOffline, distinct } from "../../../shared/stack/path-doctor/diagnose.ts";
import { examinePath, withoutRepeats } from "../../../shared/stack/path-doctor/examine.ts";
import { holdsPath, localPathOf } from "../../../shared/stack/path-doctor/mappings.ts";
import { type Complaint, complaintsIn } from "../../../shared/stack/path-doctor/messages.ts";
import type { DiagnoseRequest, Diagnosis, PathFinding } from "../../../shared/stack/path-doctor/schemas.ts";
import { connectedOf, type StackContext } from "../context.ts";
import { type Clients, clientsOf } from "./clients.ts";
import { type ConnectedArrPaths, LIBRARY_ARRS, orNoted, readArrPaths } from "./read-arrs.ts";

/** The smallest fix for a pasted message. A connected Arr is asked what it sees; nothing is written. */
export async function diagnoseError(stack: StackContext, request: DiagnoseRequest): Promise<Diagnosis> {
  const offline = diagnoseOffline(request);
  const complaints = distinct(complaintsIn(request.message));
  const canAsk = request.instance || connectedOf(stack, LIBRARY_ARRS).length > 0;
  if (!canAsk || !complaints.some(({ path, subject }) => path && subject)) return offline;

  const failures = [...offline.failures];
  const arrs = await readArrPaths(stack, request.instance, failures);
  const clients = clientsOf(stack, arrs);
  const findings: PathFinding[] = [];
  for (const complaint of complaints) {
    const { candidates, isSure } = sendersOf(complaint, arrs);
    const examined: PathFinding[] = [];
    for (const sender of candidates) {
      const downloads = await downloadsFor(complaint, sender, clients, failures);
      const finding = await orNoted(examinePath(sender, complaint, downloads), failures);
      const offers = finding?.offers?.map((offer) => ({ ...offer, isCertain: false }));
      if (finding) examined.push(isSure ? finding : { ...finding, offers });
    }
    findings.push(...(examined.length > 0 ? examined : [adviceFor(complaint)]));
  }
  const wasAsked = findings.some(({ instance }) => instance);
  return { recognised: true, findings: wasAsked ? inOrder(withoutRepeats(findings)) : offline.findings, failures };
}

/** A message names its app at most, so the instance is the one that has the same complaint now. */
function sendersOf(
  complaint: Complaint,
  arrs: ConnectedArrPaths[],
): { candidates: ConnectedArrPaths[]; isSure: boolean } {
  const { app, path, subject } = complaint;
  if (!path || !subject) return { candidates: [], isSure: false };
  const alike = arrs.filter(({ arr }) => !app || arr.kind === app.toLowerCase());
  const complaining = alike.filter(({ setup }) =>
    currentComplaints(setup).some((each) => folderIn(each) === folderIn(complaint)),
  );
  return complaining.length > 0
    ? { candidates: complaining, isSure: true }
    : { candidates: alike, isSure: alike.length === 1 };
}

/** A message about a whole folder names no download that could prove a mapping, but the client may. */
async function downloadsFor(
  complaint: Complaint,
  { setup }: ConnectedArrPaths,
  clients: Clients,
  failures: string[],
): Promise<string[]> {
  const entry = setup.clients.find(({ name }) => name === complaint.client);
  const asked = entry && complaint.subject === "folder" ? clients(entry) : undefined;
  if (!entry || !asked) return [];
  const { downloads = [] } = (await orNoted(asked, failures)) ?? {};
  return downloads
    .map((path) => localPathOf(setup.mappings, entry.host, path))
    .filter((path) => holdsPath(complaint.path ?? "", path));
}
