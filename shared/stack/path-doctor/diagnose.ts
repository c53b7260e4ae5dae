import { ProblemsError } from "../sync/problems.ts";
import { adviceFor, folderIn, inOrder, isAboutReach } from "./advice.ts";
import { pairsOf } from "./compose/pairs.ts";
import { reachAdvice } from "./compose/reach.ts";
import { readCompose } from "./compose/read.ts";
import type { ComposeService } from "./compose/services.ts";
import { holdsPath } from "./mappings.ts";
import { type Complaint, complaintsIn } from "./messages.ts";
import type { DiagnoseRequest, Diagnosis, PathFinding } from "./schemas.ts";

const MOST_COMPLAINTS = 20;

const NOT_RECOGNISED =
  "This message is not recognised. Paste the whole line, in English, from System > Status, System > Events or " +
  "the queue of Sonarr or Radarr. Only errors about paths, mounts and permissions are known.";

/** A log repeats one fault for each download of a folder. */
export function distinct(complaints: readonly Complaint[]): Complaint[] {
  const keyOf = (each: Complaint): string => [each.app, each.cause, folderIn(each)].join();
  return [...new Map(complaints.map((each) => [keyOf(each), each])).values()].slice(0, MOST_COMPLAINTS);
}

/** The fix as far as the message and the compose files tell it, with no service asked. */
export function diagnoseOffline({ message, files = [] }: DiagnoseRequest): Diagnosis {
  const complaints = distinct(complaintsIn(message));
  if (complaints.length === 0) return { recognised: false, reason: NOT_RECOGNISED, findings: [], failures: [] };
  const failures: string[] = [];
  let services: ComposeService[] = [];
  try {
    services = readCompose(files).services;
  } catch (error) {
    if (!(error instanceof ProblemsError)) throw error;
    failures.push(`The compose file is not recognised, and was left out. ${error.message}`);
  }
  return { recognised: true, findings: inOrder(complaints.flatMap((each) => findingsFor(each, services))), failures };
}

function findingsFor(complaint: Complaint, services: ComposeService[]): PathFinding[] {
  const { path, app } = complaint;
  const general = adviceFor(complaint);
  if (!path || !isAboutReach(complaint)) return [general];
  const exact = pairsOf(services, path)
    .filter(({ arr }) => !app || arr.app === app.toLowerCase())
    .filter(({ links }) => links.length === 0 || links.some(({ remote }) => holdsPath(remote, path)))
    .flatMap((pair) => reachAdvice(pair, services).findings)
    .filter(({ kind }) => kind !== "undecided");
  return exact.length > 0 ? exact.map((each) => ({ ...each, severity: "error" })) : [general];
}
