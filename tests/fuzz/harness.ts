import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { build } from "vite";

const HEAP_MB = 192;
/** A worker's heap limit leaves out typed arrays, so the growth of the whole process is watched too. */
const GROWTH_MB = 512;

/** A worker cannot load TypeScript. */
export async function bundleWorker(outDir) {
  const output = { entryFileNames: "worker.mjs", chunkFileNames: "[name]-[hash].mjs" };
  await build({
    configFile: false,
    publicDir: false,
    logLevel: "error",
    ssr: { noExternal: true },
    build: { ssr: join(import.meta.dirname, "worker.ts"), target: "node20", outDir, rolldownOptions: { output } },
  });
  return join(outDir, "worker.mjs");
}

/** The deadline counts processor time, which a busy machine does not stretch. */
function watch(place, deadlineMs, stop) {
  const spent = () => process.cpuUsage().user / 1000;
  const ceiling = process.memoryUsage.rss() + GROWTH_MB * 2 ** 20;
  let [count, since] = [place[3], Infinity];
  return setInterval(() => {
    if (place[3] !== count) [count, since] = [place[3], spent()];
    if (spent() - since > deadlineMs) stop("It hangs.");
    if (process.memoryUsage.rss() > ceiling) stop("It takes too much memory.");
  }, 25);
}

/** Gives the number of inputs tried, and each different fault with the file that holds its input. */
export async function fuzz(file, { deadlineMs = 2000, seconds = 0, ...options }) {
  const place = new Int32Array(new SharedArrayBuffer(16));
  const held = new Uint8Array(new SharedArrayBuffer(2 ** 21));
  const faults = new Map();
  let names = [];

  function record({ index, run, input, problem }) {
    const kind = `${index} ${problem.split("\n").at(-1)}`;
    if (faults.has(kind)) return;
    const saved = join(options.keepIn ?? mkdtempSync(join(tmpdir(), "playfit-fuzz-")), `${index}-${run}`);
    writeFileSync(saved, input);
    const replay = `PLAYFIT_FUZZ_SEED=${options.seed} PLAYFIT_FUZZ_ONLY='${names[index]}#${run}'`;
    faults.set(kind, { target: names[index], problem, replay, saved });
  }

  /** Gives what ended the worker early, if anything did. */
  async function runFrom(from) {
    const worker = new Worker(file, {
      workerData: { ...options, seconds, from, place, held },
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB, stackSizeMb: 1 },
      env: {},
      stdout: true,
      stderr: true,
    });
    for (const stream of [worker.stdout, worker.stderr]) stream.resume();
    const before = place[3];
    const watching = new AbortController();
    const problem = await new Promise((stop, fail) => {
      const timer = watch(place, deadlineMs, stop);
      watching.signal.onabort = () => clearInterval(timer);
      worker.on("message", (message) => {
        names = message.names ?? names;
        if (message.problem) record(message);
        if (message.done) stop(undefined);
      });
      worker.on("error", (error) => {
        if (place[3] === before) fail(error);
        stop(error.code === "ERR_WORKER_OUT_OF_MEMORY" ? "It takes too much memory." : String(error));
      });
      worker.on("exit", () => stop("It never answers."));
    }).finally(() => watching.abort());
    await worker.terminate();
    return problem;
  }

  for (let problem = await runFrom(0); problem; problem = await runFrom(place[0] + 1)) {
    record({ index: place[0], run: place[1], input: held.slice(0, place[2]), problem });
  }
  return { targets: names.length, inputs: place[3], faults: [...faults.values()] };
}
