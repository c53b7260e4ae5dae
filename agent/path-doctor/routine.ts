import type { Routine } from "../stack/routine.ts";

export const PATH_ROUTINES: Routine[] = [];
