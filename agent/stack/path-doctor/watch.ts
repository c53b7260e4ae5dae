import { formatCount } from "../../../shared/base/text/units.ts";
import { folderIn } from "../../../shared/stack/path-doctor/advice.ts";
import { currentComplaints } from "../../../shared/stack/path-doctor/complaints.ts";
import { examinePath, withoutRepeats } from "../../../shared/stack/path-doctor/examine.ts";
import { mappingText } from "../../../shared/stack/path-doctor/mappings.ts";
import type { PathFinding } from "../../../shared/stack/path-doctor/schemas.ts";
import type { Alerts } from "../../integrations/alerts/alerts.ts";
import type { StackContext } from "../context.ts";
import { fixFound } from "./fix.ts";
import { type ConnectedArrPaths, orNoted, readArrPaths } from "./read-arrs.ts";

/** What was found for each complaint of an instance: true for a fault, and false for none. */
type Memory = Record<string, boolean>;

/**
 * Alerts once for each cause and folder, until it has gone. It asks no download client, since qBittorrent bans an
 * address that keeps trying a wrong password.
 */
export async function watchImports(
  stack: StackContext,
  apply: boolean,
  alerts: Pick<Alerts, "raise">,
): Promise<{ summary: string; ok: boolean }> {
  const memories = new Map<string, Memory>();

  async function news(arr: ConnectedArrPaths): Promise<PathFinding[]> {
    const name = `paths:${arr.setup.instance}`;
    const before: Memory = JSON.parse(stack.db.meta(name) ?? "{}");
    const now: Memory = {};
    const findings: PathFinding[] = [];
    for (const complaint of currentComplaints(arr.setup)) {
      const key = [apply, complaint.cause, folderIn(complaint)].join();
      // A search would wake the disks at every run.
      const finding = before[key] ? undefined : await examinePath(arr, complaint);
      now[key] = finding?.severity !== "note";
      if (finding && now[key]) findings.push(finding);
    }
    memories.set(name, now);
    return withoutRepeats(findings);
  }

  const { mappings, findings, failures } = await fixFound(stack, { apply }, async () => {
    const found = { findings: [] as PathFinding[], failures: [] as string[] };
    for (const arr of await readArrPaths(stack, undefined, found.failures))
      found.findings.push(...((await orNoted(news(arr), found.failures)) ?? []));
    return found;
  });

  const alert = (title: string, ...sentences: string[]): void =>
    alerts.raise("import-failed", title, sentences.join(" "));
  for (const { title, steps, offers = [] } of findings) {
    const tried = mappings.filter(({ key }) => offers.some((offer) => offer.key === key));
    const choices = offers.filter(({ isCertain }) => !isCertain).map((offer) => `${mappingText(offer)}.`);
    alert(title, `${title}.`, ...steps, ...choices, ...tried.map(({ detail }) => detail));
  }
  for (const mapping of mappings) {
    const { instance, outcome, detail, remotePath } = mapping;
    const title = `An import of ${instance} failed, as it cannot see ${remotePath}`;
    if (outcome === "added") alert(`${title}; playfit added a mapping`, `Added: ${mappingText(mapping)}.`, detail);
    if (outcome === "planned")
      alert(
        title,
        `${title}. It needs a mapping: ${mappingText(mapping)}.`,
        'Add it under Stack, or with "playfit paths check --apply".',
      );
  }
  for (const [name, memory] of memories) stack.db.setMeta(name, JSON.stringify(memory));

  const faults = [...memories.values()].flatMap(Object.values).filter(Boolean).length;
  const added = mappings.filter(({ outcome }) => outcome === "added").length;
  const summary = [
    `Found ${formatCount(faults, "known fault")}${added > 0 ? `, and added ${formatCount(added, "mapping")}` : ""}.`,
    ...failures,
  ];
  const ok = failures.length === 0 && mappings.every(({ outcome }) => outcome !== "failed");
  return { summary: summary.join(" "), ok };
}
