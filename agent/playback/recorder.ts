import { sum } from "es-toolkit";
import pLimit from "p-limit";
import type { PlaybackSource } from "../../shared/api/playback.ts";
import { PlayfitError } from "../../shared/base/errors.ts";
import { key, msg } from "../../shared/base/text/message.ts";
import { DAY_MS } from "../../shared/base/text/units.ts";
import type { Events } from "../base/events.ts";
import { explain } from "../base/files/explain.ts";
import type { Logger } from "../base/log/logger.ts";
import type { ScheduledTask } from "../base/scheduler.ts";
import { tautulliIn } from "../integrations/media-servers/plex/tautulli.ts";
import { type PastNeeds, recordPast } from "./record-past.ts";
import { sessionRecorder } from "./record-sessions.ts";
import { type SourceState, storedSources, storeSourceState } from "./record-sources.ts";
import { jellyfinLogs } from "./sources/jellyfin-logs.ts";
import type { PastSource } from "./sources/past-source.ts";
import { tautulliHistory } from "./sources/tautulli-history.ts";

type Needs = PastNeeds & { events: Events; logger: Logger };

/** `dueAt` is in ms. */
type PastReader = { dueAt: number; read(isWhole: boolean): Promise<number> };

const PAST_EVERY_MS = 15 * 60_000;
const PAST_RETRY_MS = 60_000;

/** Keeps the record of what the media servers play. Nothing else waits for it. */
export class Recorder {
  private readonly states = new Map<string, SourceState>();
  private readers: PastReader[] = [];
  private readonly underWay = new Set<Promise<unknown>>();

  constructor(private readonly needs: Needs) {
    needs.plays.listen(() => this.announce());
  }

  /** Its timed work under the present settings. */
  tasks(signal: AbortSignal): ScheduledTask[] {
    const { settings, mediaServers } = this.needs.config.current;
    this.readers = [];
    if (!settings.recordPlayback) return [];
    const tautulli = tautulliIn(settings);
    this.readers = [
      ...mediaServers.filter(({ kind }) => kind === "jellyfin").map(jellyfinLogs),
      ...(tautulli ? [tautulliHistory(tautulli, mediaServers)] : []),
    ].map((source) => this.readerOf(source, signal));

    const looks = mediaServers.map((instance) => {
      const look = sessionRecorder(this.needs, instance, signal);
      return async (): Promise<void> => {
        const wasDown = this.states.get(instance.name)?.error;
        const isUp = await this.noting(instance.name, signal, () => look().then(() => true));
        if (wasDown && isUp) for (const reader of this.readers) reader.dueAt = 0;
      };
    });
    const reads = this.readers.map((reader) => async (): Promise<void> => {
      if (reader.dueAt <= Date.now()) await reader.read(false);
    });
    return [...looks, ...reads].map((run) => ({ everyMs: settings.playbackPollSeconds * 1000, run }));
  }

  sources(): PlaybackSource[] {
    const { config, db } = this.needs;
    return storedSources(config.current, db).map((source) => ({ ...source, ...this.states.get(source.name) }));
  }

  /** Reads all of the past that may still be kept. Gives the number of plays added. */
  async readPast(): Promise<number> {
    if (!this.needs.config.current.settings.recordPlayback)
      throw new PlayfitError("conflict", msg`No record is kept; switch on ${key("recordPlayback")} first.`);
    const reading = Promise.all(this.readers.map(({ read }) => read(true)));
    this.underWay.add(reading);
    return sum(await reading.finally(() => this.underWay.delete(reading)));
  }

  /** Deletes the plays that are older than `days`, and gives their number. */
  forget(days = 0): number {
    const removed = this.needs.plays.forget(days > 0 ? Date.now() - days * DAY_MS : undefined);
    if (removed > 0) this.announce();
    return removed;
  }

  /** Once its tasks' signal has been aborted. */
  async stop(): Promise<void> {
    await Promise.allSettled(this.underWay);
  }

  private readerOf(source: PastSource, signal: AbortSignal): PastReader {
    const inTurn = pLimit(1);
    const read = async (isWhole: boolean): Promise<number> => {
      reader.dueAt = Date.now() + PAST_EVERY_MS;
      const added = await this.noting(source.name, signal, () => recordPast(this.needs, source, signal, isWhole));
      if (added === undefined) reader.dueAt = Math.min(reader.dueAt, Date.now() + PAST_RETRY_MS);
      return added ?? 0;
    };
    const reader: PastReader = { dueAt: 0, read: (isWhole) => inTurn(read, isWhole) };
    return reader;
  }

  private announce(): void {
    this.needs.events.publishSoon("playback", () => ({ type: "playback" }));
  }

  /** Gives nothing if the reading fails. A failure is logged once. */
  private async noting<Result>(
    name: string,
    signal: AbortSignal,
    read: () => Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      const result = await read();
      this.setState(name, { readAt: new Date().toISOString(), error: null });
      return result;
    } catch (thrown) {
      if (signal.aborted) return undefined;
      const { readAt = null } = this.sources().find((source) => source.name === name) ?? {};
      const error = explain(thrown).message;
      if (!this.states.get(name)?.error) this.needs.logger.for("Playback").warn(`"${name}" cannot be read: ${error}`);
      this.setState(name, { readAt, error });
      return undefined;
    }
  }

  /** It is stored only once an hour, so that an idle agent lets its disk sleep. */
  private setState(name: string, state: SourceState): void {
    const last = this.states.get(name);
    const hourOf = (each?: SourceState): string | undefined => each?.readAt?.slice(0, 13);
    this.states.set(name, state);
    if (last?.error === state.error && hourOf(last) === hourOf(state)) return;
    storeSourceState(this.needs.db, name, state);
    this.announce();
  }
}
