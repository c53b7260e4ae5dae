import type { Section } from "../stack/section.ts";

export const WORKFLOW_SECTIONS: Section[] = [];
