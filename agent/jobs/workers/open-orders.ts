import { PlayfitError } from "../../../shared/base/errors.ts";
import type { ConvertProgress } from "../../../shared/convert/pipeline/task.ts";
import { BEAT_MS, LONGEST_OUTAGE_MS, ordersOf, type WorkOrder, type WorkReport } from "./protocol.ts";
import type { RedisLink } from "./redis.ts";
import type { KnownWorker, WorkerRegistry } from "./registry.ts";

type OpenOrder = {
  worker: KnownWorker;
  /** The time of the last beat that listed the order, and how long it has been since. */
  heardAt?: number;
  silentMs: number;
  outageMs: number;
  onProgress?(progress: ConvertProgress): void;
  end(outcome: WorkReport | Error): void;
};

/** The orders that are out with workers. */
export class OpenOrders {
  private readonly open = new Map<string, OpenOrder>();

  constructor(
    private readonly link: RedisLink,
    replyTo: string,
  ) {
    // A report on an order that was given up finds nobody waiting.
    link.receive<WorkReport>(replyTo, (report) => this.open.get(report.id)?.end(report));
  }

  async run(
    worker: KnownWorker,
    order: WorkOrder,
    signal: AbortSignal,
    onProgress: OpenOrder["onProgress"],
  ): Promise<WorkReport> {
    signal.throwIfAborted();
    let abort = (): void => {};
    const outcome = await new Promise<WorkReport | Error>((end) => {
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
  review({ workers, isConnected }: WorkerRegistry, elapsedMs: number, timeoutMs: number): void {
    for (const [id, attempt] of this.open) {
      const known = workers.find((each) => each.id === attempt.worker.id);
      const progress = known?.works[id];
      if (known && progress !== undefined && known.time !== attempt.heardAt) {
        Object.assign(attempt, { heardAt: known.time, silentMs: 0 });
        if (progress) attempt.onProgress?.(progress);
      } else attempt.silentMs += elapsedMs;
      attempt.outageMs = isConnected ? 0 : attempt.outageMs + BEAT_MS;
      if (known?.isDead) attempt.end(lost(attempt.worker, "died"));
      else if (attempt.silentMs > timeoutMs || attempt.outageMs > LONGEST_OUTAGE_MS)
        attempt.end(lost(attempt.worker, "fell silent"));
    }
  }
}

const lost = ({ name }: KnownWorker, how: string, cause?: unknown): PlayfitError =>
  new PlayfitError("worker-lost", `The worker "${name}" ${how} during the job; see its log and its memory limit.`, {
    cause,
  });
