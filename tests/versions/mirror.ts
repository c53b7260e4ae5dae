import { mkdirSync, readdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { expect } from "vitest";
import { isOver, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";

/** A mirror for the library of an `agentBox`, with its table of settings. */
export function mirrorFor(box, name = "parents", device = "chromecast_3rd_gen") {
  const folder = join(tempFolder(), name);
  mkdirSync(folder);
  const top = join(folder, basename(box.dir));
  /** Every file and empty folder. A record's name is a hash, so each stands as "record". */
  const contents = () =>
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .map((entry) => [entry, join(entry.parentPath, entry.name)])
      .filter(([entry, path]) => path !== top && (!entry.isDirectory() || readdirSync(path).length === 0))
      .map(([, path]) => relative(top, path).replace(/\.playfit\/versions\/\w+\.json$/, "record"))
      .sort();
  return {
    folder,
    contents,
    films: () => contents().filter((each) => /\.(mkv|mp4|avi)$/.test(each) && !each.includes(".playfit")),
    path: (...names) => join(top, ...names),
    table: (more = "") => `[versions.${name}]\ndevice = "${device}"\npath = "${folder}"\n${more}\n`,
  };
}

/** What the agent lists of a version, by the name of each original. */
export async function statesOf(agent, version = "parents") {
  const { items } = await agent.api.versionFiles({ query: { version } });
  return Object.fromEntries(items.map(({ original, state }) => [basename(original), state]));
}

export const reaches = (agent, states, version?) =>
  until(async () => {
    expect(await statesOf(agent, version)).toEqual(states);
    expect((await agent.jobs()).filter((job) => !isOver(job) && job.version === (version ?? "parents"))).toEqual([]);
  }, 30);

export async function swept(agent) {
  await agent.api.scan();
  await agent.scanned();
}
