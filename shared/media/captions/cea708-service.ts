import { isBlank, type Rows, Timeline, textOf } from "./screen.ts";

type Window = { rows: Rows; height: number; row: number; column: number; visible: boolean; anchor: number };

const CODE = { backspace: 0x08, formFeed: 0x0c, newLine: 0x0d, clearLine: 0x0e, extended: 0x10, wide: 0x18 };
const WINDOWS = { clear: 0x88, show: 0x89, hide: 0x8a, toggle: 0x8b, remove: 0x8c, reset: 0x8f, define: 0x98 };
const PEN = { style: 0x90, place: 0x92 };
/** How many bytes follow each command from 0x88 on. */
const ARGUMENTS = [1, 1, 1, 1, 1, 1, 0, 0, 2, 3, 2, 0, 0, 0, 0, 4, 6, 6, 6, 6, 6, 6, 6, 6];
/** The extended letters from 0x20 on, and those from 0x76 on. */
const EXTENDED = ["     …    Š Œ   █‘’“”•   ™š œ℠ Ÿ", "⅛⅜⅝⅞│┐└─┘┌"];

function argumentCount(code: number, next: number): number {
  if (code === CODE.extended) return 1 + (next < 0x20 ? next >> 3 : next >= 0x80 && next < 0x90 ? (next >> 3) - 12 : 0);
  return code < 0x20 ? Math.max((code >> 3) - 1, 0) : (ARGUMENTS[code - WINDOWS.clear] ?? 0);
}

/** The words of one CEA-708 service, without their fonts, colours and exact places. */
export class Service {
  readonly timeline = new Timeline(() => {
    const visible = this.visible().sort((a, b) => a.anchor - b.anchor);
    const rows = visible.flatMap((window) => window.rows);
    return textOf(rows, (visible.at(-1)?.anchor ?? 1) < 0.4);
  });
  /** It has 16-bit letters, whose character set is named only outside the picture. */
  unreadable = false;
  private readonly windows = new Map<number, Window>();
  private current = 0;
  private italic = false;
  /** A line ends only when the next one starts, so that the oldest stays until then. */
  private lineEnded = false;

  take(time: number, block: readonly number[]): void {
    for (let at = 0; at < block.length; ) {
      const code = block[at++] ?? 0;
      const given = block.slice(at, at + argumentCount(code, block[at] ?? 0));
      at += given.length;
      const [next = 0] = given;
      if (code === CODE.wide) this.unreadable = true;
      else if (code === CODE.extended) this.write(time, EXTENDED[0]?.[next - 0x20] ?? EXTENDED[1]?.[next - 0x76]);
      else if (code < 0x20) this.edit(time, code);
      else if (code >= 0x80 && code < 0xa0) this.command(time, code, given);
      else this.write(time, code === 0x7f ? "♪" : String.fromCharCode(code));
    }
  }

  private visible(): Window[] {
    return [...this.windows.values()].filter(({ visible, rows }) => visible && !isBlank(rows));
  }

  private write(time: number, letter: string | undefined): void {
    const window = this.windows.get(this.current);
    if (!window || letter === undefined) return;
    if (window.visible) this.timeline.type(time, this.lineEnded || this.visible().length === 0);
    if (this.lineEnded && ++window.row >= window.height) {
      window.rows.shift();
      window.row = window.height - 1;
    }
    this.lineEnded = false;
    while (window.rows.length <= window.row) window.rows.push([]);
    (window.rows[window.row] ?? [])[window.column++] = { letter, italic: this.italic };
  }

  private edit(time: number, code: number): void {
    const window = this.windows.get(this.current);
    if (!window) return;
    if (code === CODE.backspace && window.column > 0) window.rows[window.row]?.splice(--window.column, 1, undefined);
    else if (code === CODE.newLine) [this.lineEnded, window.column] = [true, 0];
    else if (code === CODE.formFeed || (code === CODE.clearLine && !this.lineEnded)) {
      this.timeline.cut(time);
      if (code === CODE.formFeed) [window.rows, window.row, this.lineEnded] = [[], 0, false];
      window.rows[window.row]?.splice(0);
      window.column = 0;
    }
  }

  private command(time: number, code: number, [first = 0, second = 0, , fourth = 0]: readonly number[]): void {
    const window = this.windows.get(this.current);
    if (code < WINDOWS.clear) this.current = code & 7;
    else if (code <= WINDOWS.remove) this.change(time, code, first);
    else if (code === WINDOWS.reset) this.change(time, WINDOWS.remove, 0xff);
    else if (code === PEN.style) this.italic = second >= 0x80;
    else if (code === PEN.place && window) {
      // Rolling captions put the pen back on the last row after each line.
      this.lineEnded &&= (first & 15) === window.row && window.row === window.height - 1;
      [window.row, window.column] = [first & 15, second & 63];
    } else if (code >= WINDOWS.define) {
      this.current = code & 7;
      const old = this.windows.get(this.current);
      const visible = (first & 0x20) !== 0;
      if (old && old.visible !== visible) this.timeline.cut(time);
      if (!old) [this.italic, this.lineEnded] = [false, false];
      const shape = { visible, height: (fourth & 15) + 1, anchor: (second & 0x7f) / (second & 0x80 ? 100 : 75) };
      this.windows.set(this.current, { rows: [], row: 0, column: 0, ...old, ...shape });
    }
  }

  private change(time: number, code: number, chosen: number): void {
    for (const [number, window] of [...this.windows].filter(([each]) => chosen & (1 << each))) {
      if (window.visible || code === WINDOWS.show || code === WINDOWS.toggle) this.timeline.cut(time);
      if (code === WINDOWS.remove) this.windows.delete(number);
      else if (code === WINDOWS.clear) window.rows = [];
      else window.visible = code === WINDOWS.toggle ? !window.visible : code === WINDOWS.show;
    }
  }
}
