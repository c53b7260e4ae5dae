import type { Command } from "commander";

export function addWorkflowCommands(_program: Command, _finish: (code: number) => void): void {}
