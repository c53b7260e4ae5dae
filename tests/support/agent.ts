import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { agentClient } from "../../shared/api/client.ts";
import { sandbox } from "./cli.ts";
import { film } from "./films.ts";

export const KEY = "test-key-0123456789abcdef";

/** Polls until `check` gives something true, or stops throwing and gives nothing. */
export async function until(check, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; ; await sleep(40)) {
    try {
      const result = await check();
      if (result === undefined || result) return result;
      if (Date.now() > deadline) throw new Error(`Still false: ${check}`);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export const isOver = (job) => job.status !== "queued" && job.status !== "running";

const clock = (hours) => new Date(Date.now() + hours * 3_600_000).toTimeString().slice(0, 5);
/** A value for the setting `window`, that opens and closes so many hours from now. */
export const windowIn = (from, to) => `${clock(from)}-${clock(to)}`;

const made = new Map();

/** A film of this kind at `path`. Each kind is encoded once for a test file. */
export async function putFilm(path, options = {}) {
  const kind = JSON.stringify([options, path.split(".").at(-1)]);
  mkdirSync(dirname(path), { recursive: true });
  if (made.has(kind)) writeFileSync(path, made.get(kind));
  else made.set(kind, readFileSync(await film(path, options)));
  return path;
}

/** A sandbox whose folder is a library, and that starts the built agent on it. */
export function agentBox(root?) {
  const box = sandbox(root);
  const configure = (toml) => writeFileSync(join(box.home, "config.toml"), toml);

  async function serve(
    args = "--device chromecast_3rd_gen",
    { env, command = ["serve"], library = box.dir, prefix } = {},
  ) {
    const flags = [
      ...(library ? ["--library", library] : []),
      ...(Array.isArray(args) ? args : args.split(" ").filter(Boolean)),
    ];
    const port = flags.includes("--port") || env?.PORT ? [] : ["--port", "0"];
    const run = box.start([...command, "--json", "--host", "127.0.0.1", ...port, ...flags], {
      // At its usual low priority, ffmpeg would starve beside the other tests.
      env: { PLAYFIT_API_KEY: KEY, PLAYFIT_NICE: "0", ...env },
      prefix,
    });
    onTestFinished(async () => {
      run.child.kill();
      const { stderr } = await run.ended;
      if (process.env.PLAYFIT_DEBUG) console.error(stderr);
      expect(stderr).not.toMatch(/^\s+at .*\.js:\d+/m);
    });
    await until(() => run.text.stdout.includes("\n") || run.child.exitCode !== null);
    expect(run.text.stdout, run.text.stderr).toContain('"ready"');
    const ready = JSON.parse(run.text.stdout);
    const url = `http://127.0.0.1:${ready.port}`;
    const api = agentClient(url, fetch, KEY);

    /** A raw request. It carries the key unless `headers` are given. */
    async function send(method, path, body, headers = { "x-api-key": KEY }) {
      const raw =
        body === undefined || typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body);
      const response = await fetch(url + path, { method, headers, body: raw });
      const text = await response.text();
      return {
        status: response.status,
        headers: response.headers,
        text,
        json: text.startsWith("{") ? JSON.parse(text) : undefined,
      };
    }
    const job = (id) => api.job({ params: { id } });
    const jobWhen = (id, check) => until(async () => [await job(id)].find(check) ?? false);
    const jobs = async () => (await api.jobs({ query: { limit: 1000 } })).items.reverse();
    return {
      ...run,
      ready,
      url,
      api,
      send,
      job,
      jobWhen,
      jobs,
      add: (path, more) => api.addJob({ body: { path, ...more } }),
      act: (action, id) => api[`${action}Job`]({ params: { id } }),
      hook: (body, query = "") => send("POST", `/webhook${query}`, body),
      finished: (id) => jobWhen(id, isOver),
      /** Finished, with every service told. */
      settled: (id) => jobWhen(id, (each) => isOver(each) && each.services.every(({ status }) => status !== "pending")),
      idle: () => until(async () => (await jobs()).every(isOver)).then(jobs),
      scanned: () => until(async () => [await api.library()].find(({ scanning }) => !scanning) ?? false),
      stop(signal = "SIGTERM") {
        run.child.kill(signal);
        return run.ended;
      },
    };
  }
  return { ...box, configure, serve };
}

export const arrVariables = (arr, kind = "SONARR") => ({
  [`${kind}_BASE_URL`]: arr.url,
  [`${kind}_API_KEY`]: arr.apiKey,
});
