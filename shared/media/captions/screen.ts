import type { Cue } from "../subtitles/cue.ts";
import { formatMarkup, type Piece } from "../subtitles/markup.ts";

export type Cell = { letter: string; italic: boolean };

/** Rows of letters, with holes where nothing was written. */
export type Rows = (Cell | undefined)[][];

/** Captions that are typed onto the screen start a new cue after a pause of this many seconds. */
const TYPING_PAUSE = 2;

export const isBlank = (rows: Rows): boolean => !rows.some((row) => row.some((cell) => cell && cell.letter !== " "));

export function textOf(rows: Rows, top: boolean): string {
  const pieces = rows.flatMap((row): Piece[] => {
    const cells = Array.from(row, (cell) => cell ?? { letter: " ", italic: false });
    const words = cells.filter(({ letter }, at) => letter !== " " || cells[at - 1]?.letter !== " ");
    return [...words.flatMap(({ letter, italic }): Piece[] => [{ emphasis: "i", on: italic }, letter]), "\n"];
  });
  return formatMarkup({ top, pieces });
}

/** Turns a screen that changes letter by letter into cues. Typed text shows whole from its first letter on. */
export class Timeline {
  readonly cues: Cue[] = [];
  private since = 0;
  private lastTyped = 0;

  constructor(private readonly showing: () => string) {}

  /** To be called just before what shows is taken away or replaced. */
  cut(time: number): void {
    const text = this.showing();
    const last = this.cues.at(-1);
    if (last?.text === text && last.end === this.since) last.end = time;
    else if (text && time > this.since) this.cues.push({ start: this.since, end: time, text });
    this.since = time;
  }

  /** To be called just before a letter is typed onto the screen. */
  type(time: number, startsAnew: boolean): void {
    if (startsAnew || time - this.lastTyped > TYPING_PAUSE) this.cut(time);
    this.lastTyped = time;
  }
}
