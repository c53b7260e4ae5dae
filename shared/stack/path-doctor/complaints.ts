import { distinct } from "./diagnose.ts";
import { type Complaint, complaintsIn } from "./messages.ts";
import type { PathSetup, WaitingImport } from "./setup.ts";

function complaintsAbout({ client, path, messages }: WaitingImport): Complaint[] {
  const known = messages.flatMap(complaintsIn).map((each) => ({ ...each, client: each.client ?? client }));
  // Whether the Arr sees a download can be checked whatever it says of it.
  return known.length > 0 || !path ? known : [{ cause: "nothing-to-import", subject: "download", path, client }];
}

/** What an Arr's queue and health checks hold now, once for each cause and folder. */
export function currentComplaints({ waiting, health, roots }: PathSetup): Complaint[] {
  const offline = roots.filter(({ accessible }) => !accessible);
  return distinct([
    ...waiting.flatMap(complaintsAbout),
    ...health.flatMap(complaintsIn),
    ...offline.map(({ path }): Complaint => ({ cause: "root-missing", path })),
  ]);
}
