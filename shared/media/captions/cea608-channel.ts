import { isBlank, type Rows, Timeline, textOf } from "./screen.ts";

const ROWS = 15;
const COLUMNS = 32;

/** Where the basic letters differ from ASCII. */
const BASIC: Record<string, string> = {
  "*": "á",
  "\\": "é",
  "^": "í",
  _: "ó",
  "`": "ú",
  "{": "ç",
  "|": "÷",
  "}": "Ñ",
  "~": "ñ",
  "\x7f": "█",
};
const SPECIAL = "®°½¿™¢£♪à èâêîôû";
const EXTENDED: Record<number, string> = {
  2: "ÁÉÓÚÜü‘¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»",
  3: "ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤¦ÅåØø┌┐└┘",
};
/** The upper of the two rows that each first byte of an address stands for. */
const ADDRESSED_ROWS = [10, 0, 2, 11, 13, 4, 6, 8];

const COMMAND = {
  popOn: 0x20,
  backspace: 0x21,
  deleteToEnd: 0x24,
  rollTwo: 0x25,
  rollFour: 0x27,
  paintOn: 0x29,
  restartText: 0x2a,
  resumeText: 0x2b,
  eraseShown: 0x2c,
  newLine: 0x2d,
  eraseHidden: 0x2e,
  swap: 0x2f,
};

const blank = (): Rows => Array.from({ length: ROWS }, () => []);

/** One of CEA-608's four caption channels. */
export class Channel {
  readonly timeline = new Timeline(() => textOf(this.shown, this.isAtTop()));
  private shown = blank();
  private hidden = blank();
  /** A recording may start in the middle of a caption, and in this mode all that comes is shown. */
  private mode: "pop-on" | "roll-up" | "paint-on" = "roll-up";
  /** The channel's other half, a page of text that is no caption, is being written. */
  private inText = false;
  private depth = 2;
  /** Lines roll only when the next one starts, so that each stays until then. */
  private rolls = 0;
  private row = ROWS - 1;
  private column = 0;
  private italic = false;
  private overwriting = false;

  letters(time: number, codes: readonly number[]): void {
    for (const code of codes.filter((each) => each >= 0x20)) {
      const letter = String.fromCharCode(code);
      this.write(time, BASIC[letter] ?? letter);
    }
  }

  /** `group` is the low three bits of a control code's first byte. */
  control(time: number, group: number, code: number): void {
    if (code < 0x20) return;
    if ((group === 4 || group === 5) && code < 0x30) this.command(time, code);
    else if (this.inText) return;
    else if (code >= 0x40) this.address(group, code);
    else if (group === 1 && code >= 0x30) this.write(time, SPECIAL.charAt(code - 0x30));
    else if (group === 1) {
      this.write(time, " ");
      this.italic = code >= 0x2e;
    } else if (group in EXTENDED) {
      // A plain letter was sent first, for decoders that lack this one.
      this.backspace();
      this.write(time, EXTENDED[group]?.charAt(code - 0x20) ?? "");
    } else if (group === 7 && code <= 0x23) this.column += code - 0x20;
  }

  private isAtTop(): boolean {
    return isBlank(this.shown.slice(ROWS >> 1));
  }

  private line(): Rows[number] {
    return (this.mode === "pop-on" ? this.hidden : this.shown)[this.row] ?? [];
  }

  private write(time: number, letter: string): void {
    if (this.inText) return;
    if (this.mode !== "pop-on") {
      const overwrites = this.rolls === 0 && (this.line()[this.column]?.letter ?? " ") !== " ";
      this.timeline.type(time, this.rolls > 0 || isBlank(this.shown) || (overwrites && !this.overwriting));
      this.overwriting = overwrites;
      if (this.rolls > 0) this.moveLines(this.row, this.rolls);
      this.rolls = 0;
    }
    // A television would pile the rest of a line that is too long on its last place, and lose those words.
    if (this.column < COLUMNS * 4) this.line()[this.column++] = { letter, italic: this.italic };
  }

  private backspace(): void {
    if (this.column > 0) this.line()[--this.column] = undefined;
  }

  /** Puts the rolling lines on a new base row, and `up` rows higher. */
  private moveLines(base: number, up: number): void {
    const old = this.shown;
    this.shown = blank().map((_, row) =>
      row > base - this.depth && row <= base - up ? (old[row - base + this.row + up] ?? []) : [],
    );
  }

  private address(group: number, code: number): void {
    const row = (ADDRESSED_ROWS[group] ?? 0) + (group > 0 && code >= 0x60 ? 1 : 0);
    if (this.mode === "roll-up" && row !== this.row) this.moveLines(row, 0);
    this.row = row;
    this.column = code & 0x10 ? (code & 0x0e) * 2 : 0;
    this.italic = (code & 0x1e) === 0x0e;
  }

  private command(time: number, code: number): void {
    if (code === COMMAND.restartText || code === COMMAND.resumeText) this.inText = true;
    else if (code === COMMAND.popOn) this.enter("pop-on");
    else if (code === COMMAND.paintOn) this.enter("paint-on");
    else if (code >= COMMAND.rollTwo && code <= COMMAND.rollFour) {
      if (this.mode !== "roll-up") {
        this.show(time, blank());
        this.hidden = blank();
        [this.row, this.column] = [ROWS - 1, 0];
      }
      this.enter("roll-up");
      this.depth = code - COMMAND.rollTwo + 2;
    } else if (code === COMMAND.eraseShown) this.show(time, blank());
    else if (code === COMMAND.eraseHidden) this.hidden = blank();
    else if (code === COMMAND.swap) {
      const { shown, hidden } = this;
      this.show(time, hidden);
      this.hidden = this.mode === "roll-up" ? blank() : shown;
      this.enter("pop-on");
    } else if (!this.inText) this.edit(time, code);
  }

  private edit(time: number, code: number): void {
    if (code === COMMAND.backspace) this.backspace();
    else if (code === COMMAND.newLine && this.mode === "roll-up") {
      [this.rolls, this.column, this.italic] = [this.rolls + 1, 0, false];
    } else if (code === COMMAND.deleteToEnd && this.rolls === 0 && this.line().length > this.column) {
      if (this.mode !== "pop-on") this.timeline.cut(time);
      this.line().splice(this.column);
    }
  }

  private enter(mode: Channel["mode"]): void {
    this.mode = mode;
    this.inText = false;
    if (mode !== "roll-up") this.rolls = 0;
  }

  private show(time: number, rows: Rows): void {
    this.timeline.cut(time);
    this.shown = rows;
  }
}
