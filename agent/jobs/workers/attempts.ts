import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Progress } from "../../../shared/convert/pipeline/task.ts";
import { BEAT_MS, LONGEST_OUTAGE_MS, ordersOf, type Report, type WorkOrder } from "./protocol.ts";
import type { Link } from "./redis.ts";
import type { Member, Roster } from "./roster.ts";

type Attempt = {
  worker: Member;
  /** The time of the last beat that listed the order, and how long it has been since. */
  heardAt?: number;
  silentMs: number;
  outageMs: number;
  onProgress?(progress: Progress): void;
  end(outcome: Report | Error): void;
};

/** The orders that are out with workers. */
export class Attempts {
  private readonly link: Link;
  private readonly open = new Map<string, Attempt>();

  constructor(link: Link, replyTo: string) {
    this.link = link;
    // A report on an order that was given up finds nobody waiting.
    link.receive<Report>(replyTo, (report) => this.open.get(report.id)?.end(report));
  }

  async run(worker: Member, order: WorkOrder, signal: AbortSignal, onProgress: Attempt["onProgress"]): Promise<Report> {
    signal.throwIfAborted();
    let abort = (): void => {};
    const outcome = await new Promise<Report | Error>((end) => {
      abort = () => end(signal.reason);
      signal.addEventListener("abort", abort);
      this.open.set(order.id, { worker, silentMs: 0, outageMs: 0, onProgress, end });
      this.link
        .send(ordersOf(worker.id), order)
        .catch((cause: unknown) => end(lost(worker, "could not be reached", cause)));
    });
    signal.removeEventListener("abort", abort);
    this.open.delete(order.id);
    if (outcome instanceof Error) throw outcome;
    return outcome;
  }

  /** One rule covers a dead worker, a frozen one, and an order or a report that Redis lost: nobody lists the order. */
  review({ members, isConnected }: Roster, elapsedMs: number, timeoutMs: number): void {
    for (const [id, attempt] of this.open) {
      const member = members.find((each) => each.id === attempt.worker.id);
      const progress = member?.works[id];
      if (member && progress !== undefined && member.time !== attempt.heardAt) {
        Object.assign(attempt, { heardAt: member.time, silentMs: 0 });
        if (progress) attempt.onProgress?.(progress);
      } else attempt.silentMs += elapsedMs;
      attempt.outageMs = isConnected ? 0 : attempt.outageMs + BEAT_MS;
      if (member?.isDead) attempt.end(lost(attempt.worker, "died"));
      else if (attempt.silentMs > timeoutMs || attempt.outageMs > LONGEST_OUTAGE_MS)
        attempt.end(lost(attempt.worker, "fell silent"));
    }
  }
}

const lost = ({ name }: Member, how: string, cause?: unknown): PlayfitError =>
  new PlayfitError("worker-lost", `The worker "${name}" ${how} during the job; see its log and its memory limit.`, {
    cause,
  });
