import type { PlaybackSource } from "../../shared/api/playback.ts";
import type { Events } from "../base/events.ts";
import { explain } from "../base/files/explain.ts";
import type { ScheduledTask } from "../base/scheduler.ts";
import type { PlayStore } from "./play-store.ts";
import type { FileNeeds } from "./played-file.ts";
import { sessionRecorder } from "./record-sessions.ts";

type Needs = FileNeeds & { plays: PlayStore; events: Events };

/** Keeps the record of what the media servers play. Nothing else waits for it. */
export class Recorder {
  private readonly readings = new Map<string, Omit<PlaybackSource, "name">>();

  constructor(private readonly needs: Needs) {
    needs.plays.listen(() => this.announce());
  }

  /** Its timed work under the present settings. */
  tasks(signal: AbortSignal): ScheduledTask[] {
    const { settings, mediaServers } = this.needs.config.current;
    if (!settings.recordPlayback) return [];
    return mediaServers.map((instance) => {
      const look = sessionRecorder(this.needs, instance, signal);
      return { everyMs: settings.playbackPollSeconds * 1000, run: () => this.noting(instance.name, signal, look) };
    });
  }

  sources(): PlaybackSource[] {
    const { mediaServers } = this.needs.config.current;
    return mediaServers.map(({ name }) => ({ name, readAt: null, error: null, ...this.readings.get(name) }));
  }

  forget(): number {
    const removed = this.needs.plays.forgetBefore(Date.now());
    this.announce();
    return removed;
  }

  private announce(): void {
    this.needs.events.publishSoon("playback", () => ({ type: "playback" }));
  }

  private async noting(name: string, signal: AbortSignal, read: () => Promise<void>): Promise<void> {
    const last = this.readings.get(name);
    try {
      await read();
      this.readings.set(name, { readAt: new Date().toISOString(), error: null });
    } catch (error) {
      if (!signal.aborted) this.readings.set(name, { readAt: last?.readAt ?? null, error: explain(error).message });
      throw error;
    } finally {
      if (last?.error !== this.readings.get(name)?.error) this.announce();
    }
  }
}
