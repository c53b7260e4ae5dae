import { PATH_ROUTINES } from "./path-doctor/routine.ts";
import type { Routine } from "./routine.ts";
import { RULE_ROUTINES } from "./rules/routine.ts";
import { WORKFLOW_ROUTINES } from "./workflows/routines.ts";

export const ROUTINES: Routine[] = [...WORKFLOW_ROUTINES, ...RULE_ROUTINES, ...PATH_ROUTINES];
