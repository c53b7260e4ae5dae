import { stoppable } from "../../base/stoppable.ts";
import type { RemuxJob, RemuxProgress } from "../../media/containers/remux/job.ts";
import { remuxMatroska } from "../../media/containers/remux/remux.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { BUFFERED, execute, QUIET } from "../ffmpeg/runner.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import type { SourceTask } from "../pipeline/task.ts";
import type { SourceErrors } from "./damage.ts";
import { countedStreams, packetCounter, packetListArgs, type StreamStats } from "./packet-stats.ts";

export type CountedSource = { streamStats: StreamStats; errors: SourceErrors };

/** How far one reader of the source may be ahead of the other, which then still finds those bytes in the cache. */
const LONGEST_LEAD_BYTES = 128 * 1024 * 1024;

/**
 * Writes the result with playfit's own writer, while ffmpeg lists the source's packets for verification. So the writer
 * does not vouch for its own reading. The two keep in step, so that the source comes off the disk once.
 */
export async function remuxCounted(
  task: Pick<SourceTask, "ffmpeg" | "files" | "signal" | "input" | "plan">,
  job: Omit<RemuxJob, "main" | "crc32" | "signal">,
  output: string,
  streams: readonly Stream[] = countedStreams(task.plan),
): Promise<CountedSource> {
  const { ffmpeg, files, input, plan } = task;
  const { size, duration = Infinity } = plan.source;
  const pace = new Pace((duration * LONGEST_LEAD_BYTES) / size);
  const { signal, stop } = stoppable(task.signal);

  const { streamStats, errorPlaces, onOutput, onLog } = packetCounter(streams, ({ stream, time }) => {
    if (stream === streams[0]?.index) pace.reach("lister", time);
  });
  const args = [...QUIET, ...sourceArgs(plan.source, input), ...BUFFERED, ...packetListArgs(streams)];
  const list = async (): Promise<readonly string[]> => {
    const outcome = await execute(ffmpeg, "ffmpeg", args, {
      onOutput,
      onLog,
      signal,
      hold: () => pace.turnOf("lister"),
    });
    assertSucceeded(outcome);
    return outcome.log;
  };
  const onProgress = async (progress: RemuxProgress): Promise<void> => {
    await job.onProgress?.(progress);
    pace.reach("writer", progress.seconds);
    await pace.turnOf("writer");
  };
  const write = (): Promise<void> =>
    files.read(input, (main) =>
      files.create(output, (sink) => remuxMatroska({ ...job, main, crc32: files.crc32, signal, onProgress }, sink)),
    );

  // The first failure stops the other, and both have ended before the caller goes on.
  const ended = <Result>(side: Side, work: Promise<Result>): Promise<Result | undefined> =>
    work.catch((error: unknown) => void stop(error)).finally(() => pace.reach(side, Infinity));
  const [log] = await Promise.all([ended("lister", list()), ended("writer", write())]);
  signal.throwIfAborted();
  return { streamStats, errors: { log: log ?? [], places: errorPlaces } };
}

type Side = "lister" | "writer";

/** Holds back whichever side is more than `lead` ahead. Only one can be, so the other always goes on. */
class Pace {
  private readonly reached = { lister: 0, writer: 0 };
  private waiting?: { side: Side; turn: Promise<void>; wake(): void };

  constructor(private readonly lead: number) {}

  reach(side: Side, place: number): void {
    this.reached[side] = Math.max(this.reached[side], place);
    if (!this.waiting || this.isAhead(this.waiting.side)) return;
    this.waiting.wake();
    this.waiting = undefined;
  }

  turnOf(side: Side): Promise<void> | undefined {
    if (!this.isAhead(side)) return undefined;
    if (this.waiting) return this.waiting.turn;
    let wake = (): void => {};
    const turn = new Promise<void>((resolve) => {
      wake = resolve;
    });
    this.waiting = { side, turn, wake };
    return turn;
  }

  private isAhead(side: Side): boolean {
    return this.reached[side] - this.reached[side === "lister" ? "writer" : "lister"] > this.lead;
  }
}
