import { lazy } from "solid-js";
import type { Section } from "../stack/section.ts";

export const RULE_SECTIONS: Section[] = [
  {
    name: "rules",
    title: "Library rules",
    component: lazy(async () => ({ default: (await import("./card.tsx")).RulesCard })),
  },
];
