import { join, resolve } from "node:path";
import envPaths from "env-paths";

/** The folder for `config.toml` and playfit's own state. */
export function playfitHome(): string {
  return resolve(process.env.PLAYFIT_HOME || envPaths("playfit", { suffix: "" }).config);
}

export const lessonsFile = (): string => join(playfitHome(), "learned-limits.json");
