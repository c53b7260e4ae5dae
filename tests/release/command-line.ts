import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { agentBox } from "../support/agent.ts";
import { sandbox, tempFolder } from "../support/cli.ts";
import { manifestOf } from "./release.ts";

const textsIn = (folder, extension) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => readFileSync(join(folder, name), "utf8"));

async function watched(run) {
  const report = join(tempFolder(), "report.json");
  await run({ NODE_OPTIONS: `--import ${new URL("./watch.mjs", import.meta.url)}`, WATCH_REPORT: report });
  return JSON.parse(readFileSync(report, "utf8"));
}

function* flagFacts(at, { short, long, required, optional, mandatory, argChoices = [] }) {
  for (const flag of [short, long].filter(Boolean)) {
    if (required || optional) yield `${at} ${flag} VALUE`;
    if (!required) yield `${at} ${flag}`;
    yield* argChoices.map((choice) => `${at} ${flag} = ${choice}`);
  }
  if (mandatory) yield `${at} ${long} required`;
}

function* commandFacts(at, command) {
  yield at;
  for (const [index, { required, variadic }] of command.arguments.entries()) {
    yield `${at} $${index + 1}`;
    if (variadic) yield `${at} $${index + 1} repeats`;
    if (required) yield `${at} $${index + 1} required`;
  }
  for (const option of command.options) yield* flagFacts(at, option);
  for (const inner of command.commands) for (const name of inner.names) yield* commandFacts(`${at} ${name}`, inner);
}

/** It has a parser of its own, so each word of its code that looks like a flag is tried. */
async function striptracksFacts(root) {
  const code = textsIn(join(root, "dist/agent"), ".js").filter((text) => text.includes("--disable-recycle"));
  const box = sandbox(root);
  const takes = async (...args) => (await box.run(["compat", "striptracks", ...args, "--help"])).code === 0;
  expect(await takes("--no-such-flag")).toBe(false);
  const facts = [];
  for (const flag of new Set(code.join().match(/(?<=["'` ])(-[a-z]|--[a-z][a-z-]+)(?=["'` ,])/g))) {
    const at = `command playfit compat striptracks ${flag}`;
    if (await takes(flag)) facts.push(at);
    else if ((await takes(flag, ":eng")) || (await takes(flag, "eng")) || (await takes(flag, "low")))
      facts.push(`${at} VALUE`);
  }
  return facts;
}

export async function commands(root) {
  const { bin } = manifestOf(root);
  const box = sandbox(root);
  const facts = await striptracksFacts(root);
  for (const line of [...Object.keys(bin), "playfit compat direct-play-nice"]) {
    const [name, ...args] = line.split(" ");
    const { program } = await watched((env) => box.run([...args, "--help"], { env, program: bin[name] }));
    facts.push(...commandFacts(`command ${line}`, program));
  }
  return facts;
}

export async function devices(root) {
  const { lines } = await sandbox(root).succeed("devices");
  return lines.flatMap(({ id, family, apps = [] }) => [
    `device ${id}`,
    ...(family ? [`device ${id} in ${family}`] : []),
    ...apps.map((app) => `device ${id}@${app}`),
  ]);
}

const OURS = /^(PLAYFIT|SONARR|RADARR|PROWLARR|PLEX|JELLYFIN|EMBY|DIRECT_PLAY_NICE)_/;
const OF_REPLACED_TOOLS =
  /\b((DIRECT_PLAY_NICE|DPN|ALERT|STRIPTRACKS)(_[A-Z]+)+|RUST_LOG|XDG_CONFIG_HOME|QUEUE_FILE|ALLOWED_LANGUAGES|PATH_MAPPINGS|PROCESS_TIME|LOG_LEVEL|PORT|P[UG]ID)\b/g;

/** Those that a start reads, and those of the replaced tools that the code names. Libraries read others. */
export async function variables(root) {
  const box = agentBox(root);
  const reports = [
    await watched(async (env) => (await box.serve("", { env })).stop()),
    await watched((env) => box.run("compat direct-play-nice missing.mkv missing.mp4", { env })),
  ];
  return [
    ...reports.flatMap((report) => report.variables).filter((name) => OURS.test(name)),
    ...textsIn(join(root, "dist/agent"), ".js").join().match(OF_REPLACED_TOOLS),
  ].map((name) => `variable ${name}`);
}
