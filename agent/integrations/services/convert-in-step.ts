import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { lossesOf } from "../../../shared/stack/arr/file-fields.ts";
import type { ImportFacts } from "../../../shared/stack/arr/records.ts";
import { fingerprint } from "../../base/files/identity.ts";
import type { Log } from "../../base/log/logger.ts";
import { Database } from "../../base/storage/database.ts";
import { convertInPlace, type InPlaceOptions } from "../../engine/convert/in-place.ts";
import type { Outcome } from "../../engine/convert/outcome.ts";
import type { Run } from "../../engine/convert/plan-file.ts";
import { followRename } from "../../engine/trash/follow-rename.ts";
import { Courier } from "./courier.ts";
import {
  discardFollowUps,
  type Followers,
  followUpRecipients,
  holdFollowUps,
  latestOfEachService,
  releaseFollowUps,
} from "./follow-ups.ts";
import { type Errand, Outbox } from "./outbox.ts";

export type InStep = Outcome & {
  /** What could not be delivered. It stays in the outbox, and the next run with the same service tries again. */
  undelivered: Errand[];
};

export type InStepOptions = Omit<InPlaceOptions, "beforeSwap"> & {
  followers: Followers;
  facts?: ImportFacts;
  log: Log;
};

/** The Arr waits for its script, so the script does not wait for the Arr for ever. */
const LONGEST_WAIT_MS = 120_000;
const MOST_TRIES = 3;

/** In-place work with the agent's follow-ups, for a script that runs with no agent. */
export async function convertInStep(run: Run, path: string, options: InStepOptions): Promise<InStep> {
  const { followers, facts, log } = options;
  const db = await Database.open().catch(() => Database.inMemory());
  const outbox = new Outbox(db);
  const id = randomUUID();
  const warnings: Warning[] = [];
  const renames = new Map<string, string>();
  const recipients = followUpRecipients(outbox, followers, {
    onWarning: (jobId, warning) => void (jobId === id && warnings.push(warning)),
    onRenamed: (from, to) => followRename(from, to).finally(() => renames.set(from, to)),
    onTried: () => {},
  });
  const courier = new Courier(outbox, () => recipients, log);
  const open = (): Errand[] => latestOfEachService(outbox, id).filter(({ state }) => state !== "done");
  try {
    const outcome = await convertInPlace(run, path, {
      ...options,
      async beforeSwap({ plan, output }, resultFile) {
        const change = {
          before: path,
          after: output,
          fingerprint: await fingerprint(resultFile),
          losses: lossesOf(plan),
          facts,
        };
        warnings.push(...(await holdFollowUps(outbox, followers, id, change)));
        await db.flush();
      },
    }).catch(async (error: unknown) => {
      await discardFollowUps(outbox, id);
      throw error;
    });
    releaseFollowUps(outbox, id);
    courier.wake();
    const deadline = Date.now() + LONGEST_WAIT_MS;
    const isWorthWaiting = ({ state, failures }: Errand): boolean => state !== "failed" && failures < MOST_TRIES;
    while (open().some(isWorthWaiting) && Date.now() < deadline && !run.signal?.aborted) await sleep(50);
    await courier.stop();
    const undelivered = open();
    outbox.prune();
    const output = renames.get(outcome.output) ?? outcome.output;
    return { ...outcome, output, warnings: [...outcome.warnings, ...warnings], undelivered };
  } finally {
    await courier.stop();
    db.close();
  }
}
