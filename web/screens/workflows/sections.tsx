import { lazy } from "solid-js";
import type { Section } from "../stack/section.ts";

export const WORKFLOW_SECTIONS: Section[] = [
  {
    name: "health",
    title: "Health",
    component: lazy(async () => ({ default: (await import("./health.tsx")).Health })),
  },
  {
    name: "downloads",
    title: "Downloads",
    component: lazy(async () => ({ default: (await import("./janitor.tsx")).Janitor })),
  },
  {
    name: "missing",
    title: "Missing",
    component: lazy(async () => ({ default: (await import("./backfill.tsx")).Backfill })),
  },
  {
    name: "releases",
    title: "Releases",
    component: lazy(async () => ({ default: (await import("./explain.tsx")).Explain })),
  },
  { name: "add", title: "Add", component: lazy(async () => ({ default: (await import("./add.tsx")).Add })) },
];
