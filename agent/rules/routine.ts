import type { Routine } from "../stack/routine.ts";

export const RULE_ROUTINES: Routine[] = [];
