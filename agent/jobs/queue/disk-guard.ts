import { stat } from "node:fs/promises";
import { key, msg } from "../../../shared/base/text/message.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { roomFor, spaceOf } from "../../base/files/space.ts";
import type { Alerts } from "../../integrations/alerts/alerts.ts";
import { nearestExisting } from "../../library/mounts.ts";
import type { Job } from "../job.ts";
import type { AgentTrash } from "../trash/agent-trash.ts";
import { type IsOver, type Wait, waitFor } from "../wait.ts";

const USUAL_RESERVE = { bytes: 1e9, share: 0.05 };

export const reserveOn = (totalBytes: number, { minFreeSpace }: Settings): number =>
  minFreeSpace ?? Math.min(USUAL_RESERVE.bytes, totalBytes * USUAL_RESERVE.share);

/** Pauses the queue while a disk is below its reserve. A job that is merely too large for what is left waits alone. */
export class DiskGuard {
  /** With `enough` bytes free, a job could go on by giving up originals. */
  low?: { folder: string; message: string; enough: number };
  private readonly reported = new Set<string>();

  constructor(
    private readonly config: LiveConfig,
    private readonly alerts: Alerts,
    private readonly trash: Pick<AgentTrash, "makeRoom">,
  ) {}

  private async spareOn(folder: string): Promise<{ free: number; reserve: number; disk: string }> {
    const { free, total } = await spaceOf(folder);
    const reserve = reserveOn(total, this.config.current.settings);
    return { free, reserve, disk: `${(await stat(folder).catch(() => undefined))?.dev} ${total}` };
  }

  async waitWhileShort(folders: readonly string[], bytes: number, job: Job): Promise<Wait | undefined> {
    // An upload or a version may lie on another disk than any library, so it must not pause their jobs.
    const mayPause = job.destination !== "download" && job.destination !== "version";
    const purpose = job.version === undefined ? "" : ` for the version "${job.version}"`;
    for (const given of folders) {
      // A mirror's folders are made only when the work begins.
      const folder = job.version === undefined ? given : await nearestExisting(given);
      const before = await this.spareOn(folder);
      const needed = before.reserve + roomFor(bytes);
      const inTrash = before.free < needed ? await this.trash.makeRoom(folder, needed) : 0;
      const { free, reserve, disk } = before.free < needed ? await this.spareOn(folder) : before;
      if (free >= needed) {
        if (bytes > 0) this.reported.delete(disk);
        continue;
      }
      const message = `The disk of "${folder}" has ${formatBytes(free)} free, and ${formatBytes(needed)} is needed${purpose}`;
      if (free < reserve && mayPause) this.low = { folder, message, enough: needed - inTrash };
      if (!this.reported.has(disk)) {
        const advice = msg`Work goes on by itself once there is room; free some, empty the trash, or lower ${key("trashDays")} or ${key("minFreeSpace")}.`;
        this.alerts.raise("low-disk", "Disk space is low", `${message}. ${advice.message}`);
      }
      this.reported.add(disk);
      return waitFor("low-disk", message, this.hasRoom(folder, disk, roomFor(bytes) - inTrash));
    }
    return undefined;
  }

  /** Whoever has made the room. The jobs of one disk share a look. */
  private hasRoom(folder: string, disk: string, bytes: number): IsOver {
    return async (shared) => {
      const { free, reserve } = await shared(disk, () => this.spareOn(folder));
      return free >= reserve + bytes;
    };
  }

  /** Gives whether the pause has just ended. */
  async recheck(): Promise<boolean> {
    if (!this.low) return false;
    const { folder, enough } = this.low;
    const { free, reserve } = await this.spareOn(folder);
    const hasEnded = free >= Math.min(reserve, enough);
    if (hasEnded) this.low = undefined;
    return hasEnded;
  }
}
