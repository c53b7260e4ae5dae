import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A real Redis that keeps nothing, so that a restart loses all it had. `PLAYFIT_REDIS_SERVER` can name Valkey. */
export async function startRedis(folder, password = "redis-password") {
  const port = await freePort();
  const args = ["--port", port, "--bind", "127.0.0.1", "--save", "", "--dir", folder, "--requirepass", password];
  let [child, ended] = [];
  async function start() {
    child = spawn(process.env.PLAYFIT_REDIS_SERVER ?? "redis-server", args.map(String));
    ended = once(child, "close");
    let log = "";
    const ready = new Promise((resolve) => {
      child.stdout.on("data", (chunk) => {
        log += chunk;
        if (log.includes("Ready to accept")) resolve(true);
      });
    });
    if ((await Promise.race([ready, ended])) !== true) throw new Error(log);
  }
  async function stop() {
    child.kill("SIGKILL");
    await ended;
  }
  await start();
  return { url: `redis://:${password}@127.0.0.1:${port}`, start, stop };
}
