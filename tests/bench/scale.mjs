import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import Sqlite from "libsql";
import { clip } from "./served.mjs";
import { cpuSeconds, startPool } from "./worker-pool.mjs";

const [WORKERS, JOBS, IDLE_SECONDS] = [50, 100, 20];

/** The costs that do not shrink with more workers. They have no limit; docs/workers.md works from them. */
export async function run() {
  const pool = await startPool("chromecast_3rd_gen", Array(WORKERS).fill([]));
  const redis = new Redis(pool.redis.url);
  async function meters() {
    const info = await redis.info();
    const field = (name) => Number(new RegExp(`^${name}:(.*)$`, "m").exec(info.replaceAll("\r", ""))[1]);
    return {
      ...cpuSeconds(pool.agent.pid),
      redis: field("used_cpu_sys") + field("used_cpu_user"),
      commands: field("total_commands_processed"),
      sent: field("total_net_output_bytes"),
      memory: field("used_memory"),
      clients: field("connected_clients"),
    };
  }
  const each = (from, to, count) => (name) => (to[name] - from[name]) / count;

  await sleep(5000);
  const start = await meters();
  await sleep(IDLE_SECONDS * 1000);
  const idle = await meters();
  await pool.convert(JOBS, clip("160x120"));
  const [end, agentMb] = [await meters(), pool.agent.memory()];
  redis.disconnect();
  await pool.stop();

  const db = new Sqlite(join(pool.home, "playfit.db"));
  const bytesOf = (table) =>
    db
      .prepare("SELECT sum(pgsize) AS bytes FROM dbstat JOIN sqlite_schema USING (name) WHERE tbl_name = ?")
      .get([table]).bytes;
  const [fileKb, jobKb] = ["files", "jobs"].map((table) => (bytesOf(table) / JOBS / 1000).toFixed(1));
  db.close();

  const [second, job] = [each(start, idle, IDLE_SECONDS), each(idle, end, JOBS)];
  const ms = (seconds) => `${(seconds * 1000).toFixed(1)} ms`;
  console.log(`       each second with ${WORKERS} idle workers: the agent's CPU ${ms(second("own"))}, Redis's ${ms(second("redis"))}, ${second("commands").toFixed(0)} commands, ${(second("sent") / 1000).toFixed(0)} kB
       each of ${JOBS} jobs, beats included: the agent's CPU ${ms(job("own"))}, its ffprobes' ${ms(job("children"))}, Redis's ${ms(job("redis"))}, ${job("commands").toFixed(0)} commands
       afterwards: the agent holds ${agentMb.toFixed(0)} MB, Redis ${(end.memory / 1e6).toFixed(0)} MB and ${end.clients} connections; SQLite has ${fileKb} kB a file and ${jobKb} kB a job`);
}
