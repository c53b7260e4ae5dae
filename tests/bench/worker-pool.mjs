import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { program } from "../../agent/launch/prepare.mjs";
import { startRedis } from "../support/redis.mjs";
import { folder } from "./measure.mjs";
import { newFolder, serve } from "./served.mjs";

/** An agent that only plans and swaps, a Redis, and a worker under each of the command prefixes. */
export async function startPool(device, prefixes) {
  const [redis, library, home] = [await startRedis(folder), newFolder(), newFolder()];
  const flags = ["--redis-url", redis.url, "--hw-accel", "none"];
  const agent = await serve(library, home, [...flags, "--no-agent-works", "--no-watch"], device);
  const workers = [];
  for (const [at, prefix] of prefixes.entries()) {
    const [command, ...args] = [...prefix, process.execPath, program, "worker", "--worker-name", `w${at}`, ...flags];
    const env = { ...process.env, PLAYFIT_HOME: join(folder, "worker") };
    const child = spawn(command, [...args, "--json", "--log-level", "error"], { env, stdio: ["ignore", "pipe", 2] });
    await once(child.stdout, "data");
    workers.push(child);
  }
  while ((await agent.api("workers")).items.filter(({ online }) => online).length < workers.length) await sleep(100);

  return {
    agent,
    redis,
    home,
    /** Gives the seconds that `count` copies of a film took. */
    async convert(count, film) {
      const paths = Array.from({ length: count }, (_, at) => join(library, `${at}.mkv`));
      for (const path of paths) copyFileSync(film, path);
      const started = performance.now();
      await agent.api("jobs/batch", { paths });
      let counts = {};
      do {
        await sleep(250);
        counts = (await agent.api("queue")).counts;
      } while (counts.queued + counts.running > 0);
      if (counts.done !== count) throw new Error(`Only ${counts.done} of the jobs were done`);
      return (performance.now() - started) / 1000;
    },
    async stop() {
      await Promise.all(workers.map((child) => child.kill() && once(child, "close")));
      await agent.stop();
      await redis.stop();
    },
  };
}

/** A process's own, and that of its children that have ended. */
export function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  const [user, system, childUser, childSystem] = fields.slice(11, 15).map((ticks) => ticks / 100);
  return { own: user + system, children: childUser + childSystem };
}
