import { expect, onTestFinished } from "vitest";
import { agentBox, until } from "./agent.ts";
import { tempFolder } from "./cli.ts";
import { startRedis } from "./redis.mjs";

/** A library with a Redis, whose agent leaves the work to workers that have homes of their own. */
export async function workersBox() {
  const box = agentBox();
  const redis = await startRedis(tempFolder());
  onTestFinished(redis.stop);

  async function worker(name, { env, args = [] } = {}) {
    const own = { PLAYFIT_HOME: tempFolder(), PLAYFIT_REDIS_URL: redis.url, PLAYFIT_NICE: "0", ...env };
    const run = box.start(["worker", "--json", "--worker-name", name, ...args], { env: own });
    onTestFinished(async () => {
      run.child.kill("SIGCONT");
      run.child.kill();
      expect((await run.ended).stderr).not.toMatch(/^\s+at .*\.js:\d+|redis-password/m);
    });
    await until(() => run.text.stdout.includes("\n") || run.child.exitCode !== null);
    expect(run.text.stdout, run.text.stderr).toContain('"ready"');
    return run;
  }
  async function serve(args, { env, ...options } = {}) {
    const own = { PLAYFIT_REDIS_URL: redis.url, PLAYFIT_AGENT_WORKS: "false", ...env };
    const agent = await box.serve(args, { ...options, env: own });
    const online = async () => (await agent.api.workers()).items.filter((each) => each.online).map(({ name }) => name);
    return { ...agent, sees: (...names) => until(async () => `${(await online()).sort()}` === `${names}`) };
  }
  return { ...box, redis, worker, serve };
}

/** Each queue behind the same interface. With Redis, every start of the agent brings a new worker with its variables. */
export const QUEUES = {
  sqlite: async () => agentBox(),
  async redis() {
    const box = await workersBox();
    const workers = [];
    async function serve(args, options) {
      workers.at(-1)?.child.kill();
      workers.push(await box.worker(`worker${workers.length}`, { env: options?.env }));
      const agent = await box.serve(args, options);
      await agent.sees(`worker${workers.length - 1}`);
      return agent;
    }
    return { ...box, serve };
  },
};
