import { delay } from "es-toolkit";
import { type Message, msg } from "../../../shared/base/text/message.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { explain } from "../../base/files/explain.ts";
import { assertRestorable } from "../../engine/trash/obstacles.ts";
import { libraryOf } from "../../library/locate.ts";
import { type Job, replacedBy } from "../job.ts";
import { originalsOf, type TrashReader, trashReader } from "../queue/undo-job.ts";

const LONGEST_WAIT_MS = 3000;
const MOST_REMEMBERED = 10_000;

const hasSwapped = (job: Job): boolean => job.status === "done" && replacedBy(job).length > 0;

async function assertAllRestorable(job: Job, reader: TrashReader): Promise<void> {
  for (const entry of await originalsOf(job, reader)) await assertRestorable(entry);
}

/** Knows which jobs can be undone. Commands, Arrs and people all change that, so it asks the disk for each list. */
export class UndoOffers {
  private readonly problems = new Map<string, Message>();
  private readonly awaited = new Set<string>();
  private last: Promise<void> = Promise.resolve();

  constructor(private readonly config: LiveConfig) {}

  /** As of the last look. A job that has just ended has had none, and its original is there. */
  of(job: Job): { undoable: boolean; undoProblem: Message | null } {
    const undoProblem = (hasSwapped(job) && this.problems.get(keyOf(job))) || null;
    return { undoable: hasSwapped(job) && !undoProblem, undoProblem };
  }

  /** One job at a time, and not waited for long: a share that hangs must hold up neither the list nor other disks. */
  async lookAt(jobs: readonly Job[]): Promise<void> {
    const swapped = jobs.filter(hasSwapped);
    if (swapped.length === 0) return;
    const reader = trashReader();
    for (const job of swapped.filter(({ id }) => !this.awaited.has(id))) {
      this.awaited.add(job.id);
      this.last = this.last.then(async () => {
        this.awaited.delete(job.id);
        const problem =
          this.outsideProblem(job) ?? (await assertAllRestorable(job, reader).then(() => undefined, explain));
        if (this.problems.size >= MOST_REMEMBERED) this.problems.clear();
        if (problem) this.problems.set(keyOf(job), msg`${problem}`);
        else this.problems.delete(keyOf(job));
      });
    }
    const timer = new AbortController();
    await Promise.race([this.last, delay(LONGEST_WAIT_MS, timer).catch(() => {})]);
    timer.abort();
  }

  private outsideProblem(job: Job): Message | undefined {
    const stray = replacedBy(job).find(({ path }) => !libraryOf(this.config.current.libraries, path));
    return stray && msg`"${stray.path}" is no longer in a library; add its folder again first.`;
  }
}

/** A job that is undone and tried again has another original. */
const keyOf = ({ id, finishedAt }: Job): string => `${id} ${finishedAt}`;
