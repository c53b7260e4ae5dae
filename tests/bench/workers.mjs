import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { program } from "../../agent/launch/prepare.mjs";
import { startRedis } from "../support/redis.mjs";
import { ffmpeg, folder, report } from "./measure.mjs";

const FILMS = 6;
const KEY = "bench-key-0123456789";

/** Until it has said that it is ready. */
async function start(name, args, env, prefix = []) {
  const [command, ...rest] = [...prefix, process.execPath, program, ...args, "--json", "--log-level", "error"];
  const child = spawn(command, rest, {
    env: { ...process.env, PLAYFIT_HOME: join(folder, name), ...env },
    stdio: ["ignore", "pipe", 2],
  });
  const ready = JSON.parse(String((await once(child.stdout, "data"))[0]));
  return { ...ready, pid: child.pid, stop: () => child.kill() && once(child, "close") };
}

/** Its own, and that of the children that have ended. */
function cpuSeconds(pid) {
  const [user, system, ...children] = readFileSync(`/proc/${pid}/stat`, "utf8")
    .split(") ")[1]
    .split(" ")
    .slice(11, 15)
    .map(Number);
  return { own: (user + system) / 100, children: (children[0] + children[1]) / 100 };
}

async function batch(workers) {
  const [redis, library] = [await startRedis(folder), join(folder, `films-${workers}`)];
  const env = { PLAYFIT_REDIS_URL: redis.url, PLAYFIT_API_KEY: KEY, PLAYFIT_HW_ACCEL: "none" };
  mkdirSync(library);
  const flags = `--host 127.0.0.1 --port 0 --device chromecast_3rd_gen --no-agent-works --no-watch --library ${library}`;
  const agent = await start(`agent-${workers}`, ["serve", ...flags.split(" ")], env);
  const crew = [];
  for (let core = 0; core < workers; core++)
    crew.push(await start("worker", ["worker"], env, ["taskset", "-c", `${core}`]));
  const ask = async (route, body) => {
    const request = { method: body ? "POST" : "GET", headers: { "x-api-key": KEY }, body: JSON.stringify(body) };
    return (await fetch(`${agent.url}/api/v1/${route}`, request)).json();
  };
  while ((await ask("workers")).items.filter(({ online }) => online).length < workers) await sleep(100);

  const paths = Array.from({ length: FILMS }, (_, at) => join(library, `${at}.mkv`));
  for (const path of paths) copyFileSync(join(folder, "mpeg2.mkv"), path);
  const [started, before] = [performance.now(), cpuSeconds(agent.pid)];
  await ask("jobs/batch", { paths });
  let counts = {};
  do {
    await sleep(250);
    counts = (await ask("queue")).counts;
  } while (counts.queued + counts.running > 0);
  const [seconds, after] = [(performance.now() - started) / 1000, cpuSeconds(agent.pid)];
  for (const each of [...crew, agent, redis]) await each.stop();
  if (counts.done !== FILMS) throw new Error(`Only ${counts.done} of the jobs were done`);
  return { seconds, own: (after.own - before.own) / FILMS, probes: (after.children - before.children) / FILMS };
}

export async function run() {
  ffmpeg("-f lavfi -i testsrc2=s=1280x720:r=24:d=20 -f lavfi -i sine=d=20 -c:v mpeg2video -q:v 3 -c:a aac mpeg2.mkv");
  const [one, two] = [await batch(1), await batch(2)];
  const detail = `one ${one.seconds.toFixed(1)} s, two ${two.seconds.toFixed(1)} s, which is ${(one.seconds / two.seconds).toFixed(2)} times as fast`;
  report(
    `${FILMS} transcodes on two workers with a core each`,
    detail,
    two.seconds / one.seconds,
    0.588,
    " of one's time",
  );
  console.log(
    `       the agent's CPU for each job: ${two.own.toFixed(2)} s of its own, ${two.probes.toFixed(2)} s of ffprobe`,
  );
}
