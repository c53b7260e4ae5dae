import type { Section } from "../stack/section.ts";

export const PATH_SECTIONS: Section[] = [];
