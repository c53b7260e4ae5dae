import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { runnerImport } from "vite";
import { root } from "../../agent/launch/prepare.mjs";
import { folder, median, report } from "./measure.mjs";

const load = async (path) => (await runnerImport(join(root, path), { configFile: false })).module;
const PRINTS_CPU = `data:text/javascript,process.on("exit",()=>{const{user,system}=process.cpuUsage();console.error((user+system)/1e6)})`;

export async function run() {
  const [{ fakeSonarr, fakeRadarr }, guides] = [await load("tests/fakes/arr.ts"), await load("tests/sync/guides.ts")];
  const ends = [];
  const options = { defaultProfiles: true, onEnd: (end) => ends.push(end) };
  const arrs = { sonarr: await fakeSonarr(options), radarr: await fakeRadarr(options) };
  const variables = Object.entries(arrs).flatMap(([app, { url, apiKey }]) => [
    [`${app.toUpperCase()}_BASE_URL`, url],
    [`${app.toUpperCase()}_API_KEY`, apiKey],
  ]);
  const env = { ...process.env, PLAYFIT_HOME: join(folder, "sync-home"), ...Object.fromEntries(variables) };
  guides.writeSampleSettings(folder);
  guides.writeFiles(folder, {
    "all.yml": guides.wholeGuideConfig(),
    "none.yml": "sonarr: { a: {} }\nradarr: { b: {} }",
  });

  async function sync(command, file) {
    const reads = () => arrs.sonarr.reads().length + arrs.radarr.reads().length;
    const [before, args] = [
      reads(),
      ["--import", PRINTS_CPU, join(root, "dist/agent/playfit.js"), "sync", command, "-f", file],
    ];
    const { stderr } = await promisify(execFile)(process.execPath, args, { cwd: folder, env, maxBuffer: 1e8 });
    return { cpu: Number(stderr), reads: reads() - before };
  }
  async function plan(file) {
    const runs = [];
    for (let round = 0; round < 5; round++) runs.push(await sync("plan", file));
    return { cpu: median(runs.map(({ cpu }) => cpu)), reads: runs[0].reads };
  }

  const [empty, fresh] = [await plan("none.yml"), await plan("all.yml")];
  await sync("apply", "all.yml");
  const synced = await plan("all.yml");
  const formats = Object.values(arrs).reduce((sum, arr) => sum + arr.call("GET customformat").length, 0);
  for (const [state, { cpu }] of Object.entries({ "fresh installs": fresh, "installs in step": synced }))
    report(
      `sync plan of all ${formats} formats, ${state}`,
      `an empty file takes ${empty.cpu.toFixed(2)} s`,
      cpu,
      undefined,
      " s of CPU",
    );
  report(
    "read requests for those",
    `${synced.reads}, and ${empty.reads} with no format`,
    synced.reads / empty.reads,
    1,
    " times",
  );
  for (const end of ends) await end();
}
