import type { Command } from "commander";

export function addPathCommands(_program: Command, _finish: (code: number) => void): void {}
