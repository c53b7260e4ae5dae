import type { Plan } from "../../../shared/plan/planner/plan.ts";
import { type Note, shortPath } from "../report.ts";

/** What a run did for a film without making one. It is the field `version` of the film's JSON. */
type Deed = "current" | "plays" | "linked" | "moved" | "removed";

const WORDS: Record<Deed, { total: string; done: string; planned: string }> = {
  current: { total: "up to date", done: "up to date", planned: "up to date" },
  plays: { total: "playing already", done: "plays as it is", planned: "plays as it is" },
  linked: { total: "linked", done: "plays as it is, and is linked", planned: "plays as it is, and would be linked" },
  moved: { total: "renamed", done: "its version is renamed", planned: "its version would be renamed" },
  removed: {
    total: "removed",
    done: "gone, so its version is removed",
    planned: "gone, so its version would be removed",
  },
};

type Facts = { output?: string; plan?: Plan; removed?: string[]; left?: string[] };

export function noteOf(deed: Deed, isPreview: boolean, { output, plan, removed = [], left = [] }: Facts): Note {
  const { total, done, planned } = WORDS[deed];
  const status = deed === "current" || deed === "plays" ? "skipped" : "done";
  const unneeded = removed[0] ? `, so its version is removed: ${shortPath(removed[0])}` : "";
  const where = deed === "plays" ? unneeded : output ? `: ${shortPath(output)}` : "";
  const isAllLeft = deed === "removed" && removed.length === 0 && left.length > 0;
  return {
    total: isAllLeft ? "left alone" : total,
    text: isAllLeft ? "gone" : (isPreview ? planned : done) + where,
    plan,
    warnings: left.map((path) => ({
      code: "left-behind",
      message: `"${path}" has been changed since playfit wrote it, so it stays; delete it if you do not want it`,
    })),
    fields: {
      version: isAllLeft ? "left" : deed,
      output: output ?? null,
      removed,
      ...(!isPreview && { status: isAllLeft ? "skipped" : status, error: null }),
    },
  };
}
