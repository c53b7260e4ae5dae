import type { Routine } from "../stack/routine.ts";

export const WORKFLOW_ROUTINES: Routine[] = [];
