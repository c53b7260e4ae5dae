import { parentPort, workerData } from "node:worker_threads";
import { PlayfitError } from "../../shared/base/errors.ts";
import { bytesOf, mutated } from "./mutate.ts";
import { PLANTED, targets } from "./targets.ts";

// `place` and `held` are shared, so that the input is known even when this thread never answers again.
const { given, seed, only, planted, seconds, depth = 1, from, place, held } = workerData;
const all = (planted ? PLANTED : targets(given)).filter(({ name }) => !only || only.startsWith(`${name}#`));
const single = only?.match(/#(\d+)$/)?.[1];
parentPort.postMessage({ names: all.map(({ name }) => name) });

async function attempt(index, run) {
  const { name, seeds, read, refuses } = all[index];
  const isSeed = run < seeds.length;
  const input = isSeed ? bytesOf(seeds[run]) : mutated(all[index], `${seed} ${name} ${run}`);
  held.set(input.subarray(0, held.length));
  place.set([index, run, input.length, place[3] + 1]);
  try {
    await read(input);
  } catch (error) {
    // A seed that is refused leads its mutations no further than the first check.
    if (!isSeed && (error instanceof PlayfitError || refuses?.(error))) return;
    const problem = String(error?.stack ?? error);
    parentPort.postMessage({ index, run, input, problem: `${problem.slice(0, 200)}\n${problem.match(/ at .*/)}` });
  }
}

for (let index = from; index < all.length; index++) {
  const end = performance.now() + (seconds * 1000) / all.length;
  const goesOn = (run) => run < all[index].runs * depth || performance.now() < end;
  if (single) await attempt(index, Number(single));
  else for (let run = 0; goesOn(run); run++) await attempt(index, run);
}
parentPort.postMessage({ done: true });
