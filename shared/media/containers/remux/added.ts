import type { Crc32 } from "../../../base/bytes/crc32.ts";
import { UnusualFile } from "../unusual.ts";
import type { Block } from "./block.ts";
import type { Input } from "./input.ts";
import { type Batch, readClusters } from "./read-clusters.ts";
import { LONGEST_LEAD, type OutputTrack, startEarly } from "./tracks.ts";

/** Times that are rounded to coarser ticks than this would make sound stutter. */
const COARSEST_TICK = 1e7;

/** The blocks that an added file gives, one at a time, with their times in the result's ticks. */
export class AddedBlocks {
  /** Absent at the end of the file, and from when a batch is used up until `refill`. */
  block?: Block;
  time = Infinity;
  private isEnded = false;
  private waiting: Block[] = [];
  private readonly batches: AsyncGenerator<Batch>;

  /** `tracks` has the result's tracks by their number in the added file. */
  constructor(
    private readonly input: Input,
    readonly tracks: ReadonlyMap<number, OutputTrack[]>,
    private readonly clock: { delay: number; nanosecondsPerTick: number },
    crc32: Crc32,
  ) {
    if (clock.nanosecondsPerTick > Math.max(COARSEST_TICK, input.nanosecondsPerTick)) {
      throw new UnusualFile("The file's unit of time is too coarse for another track");
    }
    this.batches = readClusters(input, crc32);
  }

  step(): void {
    const { delay, nanosecondsPerTick } = this.clock;
    this.block = this.waiting.pop();
    const nanoseconds = this.block ? this.block.time * this.input.nanosecondsPerTick + delay * 1e9 : Infinity;
    this.time = Math.round(nanoseconds / nanosecondsPerTick);
  }

  async refill(): Promise<void> {
    while (!this.block && !this.isEnded) {
      const { done, value } = await this.batches.next();
      this.isEnded = Boolean(done);
      const blocks = done ? [] : value.items.flatMap((item) => (item.kind === "block" ? [item.block] : []));
      this.waiting = blocks.filter(({ track }) => this.tracks.has(track)).reverse();
      this.step();
    }
  }

  /** The time to write for the block in this track. A cue that starts with the film may fall in its sound's lead-in. */
  timeIn(track: OutputTrack): number {
    const { nanosecondsPerTick } = this.clock;
    const early = -this.time * nanosecondsPerTick;
    if (track.from.type === "subtitle" && early > 0 && early <= LONGEST_LEAD) return 0;
    if (early > track.lead) startEarly(track, early);
    return this.time + track.lead / nanosecondsPerTick;
  }

  async close(): Promise<void> {
    await this.batches.return(undefined);
  }
}
