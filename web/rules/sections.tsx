import type { Section } from "../stack/section.ts";

export const RULE_SECTIONS: Section[] = [];
