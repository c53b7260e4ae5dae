import type { Tool } from "./tool.ts";

export const UPKEEP_TOOLS: Tool[] = [];
