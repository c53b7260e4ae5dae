import type { Command } from "commander";

export function addRuleCommands(_program: Command, _finish: (code: number) => void): void {}
