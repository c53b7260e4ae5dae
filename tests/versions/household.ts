import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { agentConfigFrom } from "../../agent/base/config/agent-config.ts";
import { readSources } from "../../agent/base/config/load.ts";
import { tempFolder } from "../support/cli.ts";

/** The services never open a file, so any bytes will do. */
export function put(path, text = "film") {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

export const serverTable = (kind, { url, token }) => `[media_servers.${kind}]\nurl = "${url}"\ntoken = "${token}"\n`;
export const arrTable = (kind, { url, apiKey }) => `[arr.${kind}]\nurl = "${url}"\napi_key = "${apiKey}"\n`;

/** A disk with the library `films` and the mirror `parents`, and a home whose settings are loaded in this process. */
export function household() {
  const [disk, home] = [tempFolder(), tempFolder()];
  vi.stubEnv("PLAYFIT_HOME", home);
  onTestFinished(() => void vi.unstubAllEnvs());
  const at = (...names) => join(disk, ...names);
  for (const folder of ["films", "parents/films"]) mkdirSync(at(folder), { recursive: true });

  /** `DISK` stands for the disk's folder. */
  async function load(toml, { saved, library = [at("films")] } = {}) {
    put(join(home, "config.toml"), toml.replaceAll("DISK", disk));
    if (saved) put(join(home, "saved-settings.json"), JSON.stringify({ version: 1, values: saved }));
    return agentConfigFrom(await readSources({ library }));
  }
  return { disk, home, at, load };
}

export const PARENTS = '[versions.parents]\ndevice = "chrome"\npath = "DISK/parents"\n';
export const BESIDE = '[versions.kids]\ndevice = "chrome"\n';
