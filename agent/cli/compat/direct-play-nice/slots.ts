import { mkdir } from "node:fs/promises";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, PlayfitError } from "../../../../shared/base/errors.ts";
import type { Plan } from "../../../../shared/plan/planner/plan.ts";
import { numberFrom } from "../../../../shared/plan/settings/values.ts";
import { explain } from "../../../base/files/explain.ts";
import { claimWorkspace, type Workspace } from "../../../base/files/workspace.ts";
import type { Log } from "../../../base/log/logger.ts";
import type { Run } from "../../../engine/convert/plan-file.ts";
import { gpusFor } from "../../../engine/ffmpeg/gpus.ts";
import { parsedAs } from "../../options.ts";

const JOBS_PER_GPU = 2;
const LOOK_EVERY_MS = 400;

const countIn = (name: string): number | undefined =>
  process.env[name]?.trim() ? parsedAs(numberFrom(1, 1000), process.env[name], name) : undefined;

/** Does `work` once fewer conversions than the limit are running, in this process or any other. */
export async function withJobSlot<Result>(
  run: Run,
  plan: Plan,
  log: Log,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  const { gpus } = await gpusFor(run.ffmpeg, plan, run.settings.hwAccel);
  // One card can answer for two families.
  const cards = gpus.filter(({ family }) => family === gpus[0]?.family);
  const perGpu = countIn("DIRECT_PLAY_NICE_JOBS_PER_GPU") ?? JOBS_PER_GPU;
  const limit = countIn("DIRECT_PLAY_NICE_MAX_JOBS") ?? Math.max(cards.length * perGpu, 1);
  for (let round = 0; ; round++) {
    for (let slot = 0; slot < limit; slot++) {
      const held = await claim(slot);
      if (!held) continue;
      const card = cards[slot % cards.length];
      return work(card ? { ...run, withGpu: (_, use) => use(card) } : run).finally(held.release);
    }
    if (round === 0) log.info(`Waiting for another conversion to end (DIRECT_PLAY_NICE_MAX_JOBS allows ${limit}).`);
    await sleep(LOOK_EVERY_MS * (1 + Math.random()), undefined, { signal: run.signal });
  }
}

/** A slot is locked as a film is, so a killed run frees it. */
async function claim(slot: number): Promise<Workspace | undefined> {
  const folder = resolve(process.env.DIRECT_PLAY_NICE_LOCK_DIR || tmpdir());
  try {
    await mkdir(folder, { recursive: true });
    return await claimWorkspace(`direct-play-nice-slot-${slot}`, folder);
  } catch (cause) {
    if (hasCode(cause, "locked")) return undefined;
    const message = `No lock can be made in "${folder}"; set DIRECT_PLAY_NICE_LOCK_DIR to a folder that you can write to.`;
    throw new PlayfitError(explain(cause).code, message, { cause });
  }
}
