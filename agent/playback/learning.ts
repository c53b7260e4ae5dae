import { setImmediate as breathe } from "node:timers/promises";
import { isEqual } from "es-toolkit";
import pLimit from "p-limit";
import { PlayfitError } from "../../shared/base/errors.ts";
import { remembered } from "../../shared/base/text/remember.ts";
import type { MediaInfo } from "../../shared/media/info/media-info.ts";
import type { Device } from "../../shared/plan/devices/device.ts";
import { History } from "../../shared/plan/playback/learning/history.ts";
import { withLessons } from "../../shared/plan/playback/learning/household.ts";
import { lessonsOf } from "../../shared/plan/playback/learning/learn.ts";
import { type Lesson, lessonJson } from "../../shared/plan/playback/learning/lesson.ts";
import { pupilOf } from "../../shared/plan/playback/learning/pupil.ts";
import type { Play } from "../../shared/plan/playback/play.ts";
import type { Player } from "../../shared/plan/playback/player.ts";
import type { LiveConfig } from "../base/config/agent-config.ts";
import { readLessons, writeLessons } from "../base/config/lessons.ts";
import type { Logger } from "../base/log/logger.ts";
import type { PlayStore } from "./play-store.ts";
import type { Players } from "./players.ts";

type Needs = {
  config: LiveConfig;
  logger: Logger;
  plays: PlayStore;
  players: Players;
  stopping: AbortSignal;
  reload(): Promise<void>;
};

/** What comes within this time is learned together, and replans the library once. */
const GATHER_MS = 1000;

/** Learns the players' limits from their plays, and has the library planned again where that bears on it. */
export class Learning {
  private lessons: Lesson[] = [];
  private histories = new Map<string, History>();
  /** What was believed of each player when its plays were last weighed. A new play takes it out. */
  private readonly weighed = new Map<string, string>();
  private readonly inTurn = pLimit(1);
  private timer?: NodeJS.Timeout;

  constructor(private readonly needs: Needs) {
    needs.plays.listen((play) => {
      if (this.note(play, needs.plays.mediaOf(play))) this.reconsider();
    });
    needs.players.listen(() => this.reconsider());
  }

  async load(): Promise<void> {
    this.lessons = await readLessons();
    this.readRecord();
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer);
    await this.inTurn(() => {});
  }

  all(): readonly Lesson[] {
    return this.lessons;
  }

  /** Its limits as they are now believed to be. */
  deviceOf(player: Player): Device | undefined {
    const device = this.needs.players.deviceOf(player);
    const { settings } = this.needs.config.current;
    return device && withLessons(device, { players: [player], lessons: this.lessons, settings });
  }

  /** The library is being planned again by the time that this ends. */
  decide(id: string, state: "applied" | "undone"): Promise<Lesson> {
    return this.inTurn(async () => {
      const lesson = this.lessons.find((each) => each.id === id);
      if (!lesson)
        throw new PlayfitError("not-found", `No learned limit has the id "${id}". Later plays may have withdrawn it.`);
      const decided = { ...lesson, state, isDecided: true };
      this.weighed.delete(lesson.player);
      await this.learn(this.lessons.map((each) => (each === lesson ? decided : each)));
      return decided;
    });
  }

  /** Starts afresh from the record, so that plays which have left it propose nothing any more. */
  readRecord(): void {
    this.inBackground(async () => {
      const { plays, stopping } = this.needs;
      this.histories = new Map();
      this.weighed.clear();
      for (const page of plays.pagesWithMedia()) {
        for (const { play, media } of page) this.note(play, media);
        await breathe();
        if (stopping.aborted) return;
      }
      await this.learn(this.lessons);
    });
  }

  /** For when the plays, the players or the settings have changed. */
  reconsider(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.inBackground(() => this.learn(this.lessons));
    }, GATHER_MS).unref();
  }

  private note(play: Play, media: MediaInfo | undefined): boolean {
    const isNews = media !== undefined && this.historyOf(play.player).add(play, media);
    if (isNews) this.weighed.delete(play.player);
    return isNews;
  }

  private historyOf(player: string): History {
    return remembered(this.histories, player, () => new History());
  }

  private inBackground(work: () => Promise<void>): void {
    this.inTurn(() => (this.needs.stopping.aborted ? undefined : work())).catch((error: unknown) => {
      this.needs.logger.for("Playback").errorWithTrace("What playback has shown could not be taken in", error);
    });
  }

  private async learn(before: Lesson[]): Promise<void> {
    const { players } = this.needs;
    let lessons = before.filter(({ player, isDecided }) => isDecided || players.find(player));
    try {
      for (const player of players.all()) lessons = await this.weigh(player, lessons);
      if (!isEqual(lessons, this.lessons)) await writeLessons(lessons);
    } catch (error) {
      this.weighed.clear();
      throw error;
    }
    const hadAny = this.lessons.length > 0;
    this.tellOfChanges(lessons);
    this.lessons = lessons;
    if (hadAny || lessons.length > 0) await this.needs.reload();
  }

  private async weigh(player: Player, lessons: Lesson[]): Promise<Lesson[]> {
    const id = player.player;
    const { customDevices, passthrough, learnLimits } = this.needs.config.current.settings;
    const pupil = pupilOf(player, { customDevices, passthrough, learnLimits });
    const belief = JSON.stringify(pupil);
    if (!pupil || this.weighed.get(id) === belief) return lessons;
    await breathe();
    this.weighed.set(id, belief);
    const own = lessonsOf(
      pupil,
      this.historyOf(id),
      lessons.filter((each) => each.player === id),
    );
    const others = lessons.filter((each) => each.player !== id);
    return [...others, ...own].sort((a, b) => a.player.localeCompare(b.player));
  }

  private tellOfChanges(lessons: readonly Lesson[]): void {
    const tell = (what: string, lesson: Lesson): void => {
      const name = this.needs.players.find(lesson.player)?.playerName ?? lesson.player;
      this.needs.logger.for("Playback").info(`${what} for "${name}": ${lessonJson(lesson).message}`);
    };
    const states = new Map(this.lessons.map(({ id, state }) => [id, state]));
    for (const lesson of lessons) {
      if (states.get(lesson.id) !== lesson.state)
        tell({ applied: "Applied", proposed: "Proposed", undone: "Undone" }[lesson.state], lesson);
    }
    const ids = new Set(lessons.map(({ id }) => id));
    for (const lesson of this.lessons) if (lesson.state === "applied" && !ids.has(lesson.id)) tell("Withdrawn", lesson);
  }
}
