import { EventEmitter, once } from "node:events";
import type { Gpu } from "../../../shared/convert/ffmpeg/hardware.ts";

/** Quick Sync and VAAPI on one render node are one GPU. */
const deviceOf = ({ family, renderNode }: Gpu): string => renderNode ?? family;

/** Spreads transcodes over the GPUs, and keeps each within its limit. */
export class GpuSlots {
  private readonly loads = new Map<string, number>();
  private readonly freed = new EventEmitter().setMaxListeners(0);

  async use<Result>(
    gpus: readonly Gpu[],
    limit: number,
    signal: AbortSignal,
    work: (gpu: Gpu) => Promise<Result>,
  ): Promise<Result> {
    const load = (gpu: Gpu): number => this.loads.get(deviceOf(gpu)) ?? 0;
    for (;;) {
      const [gpu] = gpus.filter((each) => load(each) < limit).sort((a, b) => load(a) - load(b));
      if (!gpu) {
        await once(this.freed, "slot", { signal });
        continue;
      }
      this.loads.set(deviceOf(gpu), load(gpu) + 1);
      try {
        return await work(gpu);
      } finally {
        this.loads.set(deviceOf(gpu), load(gpu) - 1);
        this.freed.emit("slot");
      }
    }
  }
}
