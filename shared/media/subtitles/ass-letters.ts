import {
  grouped,
  type Letter,
  lengthOf,
  type OrderedCue,
  overlap,
  type Place,
  type Placed,
  rowsOf,
  wavesOf,
} from "./ass-rows.ts";
import { spacedRow } from "./ass-spaces.ts";
import { TOP } from "./markup.ts";

/** In the script's pixels: how far a shadow lies from its letter, and how far a letter moves in a frame. */
const [SHADOW, STEP] = [6, 40];
/** In seconds: a frame at 10 a second, and what rounding to ASS's hundredths leaves between two of them. */
export const [FRAME, SEAM] = [0.13, 0.021];
const FEWEST_IN_ROW = 3;
/** These bound the search in a script of a million events. */
const [MOST_COMPARED, MOST_LINES] = [40, 2000];

/** Joins letters into their lines, and leaves out the sparks and stray copies around them. A sign that stands alone stays. */
export function joinedLetters(events: readonly Letter[]): OrderedCue[] {
  const lines: (OrderedCue & { style: string })[] = [];
  let loose = withoutCopies(settled(events));
  const join = (groups: Placed[][], textOf: (group: Placed[]) => string): void => {
    loose = groups.flatMap((group) => {
      const [first] = group;
      const isLine = group.length >= FEWEST_IN_ROW || (group.length > 1 && group.every((each) => each.generated));
      if (!first || !isLine) return group;
      const text = textOf(group);
      const start = group.reduce((least, each) => Math.min(least, each.start), Infinity);
      const end = group.reduce((most, each) => Math.max(most, each.end), 0);
      if (/[\p{L}\p{N}]/u.test(text))
        lines.push({ ...first, start, end, text: first.text.startsWith(TOP) ? TOP + text : text });
      return [];
    });
  };
  const along = (axis: keyof Place, group: Placed[]): string =>
    spacedRow(group.map((each) => ({ ...each, at: each[axis] })).sort((a, b) => a.at - b.at || a.order - b.order));
  join(wavesOf(loose), (wave) => along("x", wave));
  join(rowsOf(loose, "x"), (row) => along("x", row));

  // What is left beside a line of its own style, and is part of its text, is a highlight that moves.
  const sung = new Map(grouped(lines, ({ style }) => style).map((some) => [some[0]?.style, some.slice(0, MOST_LINES)]));
  const isEcho = (each: Placed): boolean =>
    (sung.get(each.style) ?? []).some((line) => overlap(line, each) > SEAM && line.text.includes(each.letters));
  loose = loose.filter((each) => !((each.generated || lengthOf(each) <= 3) && isEcho(each)));
  // Words one above the other are a list, so only letters are joined down a column, or along a slope or a curve.
  const words = loose.filter((each) => lengthOf(each) > 1 && !each.generated);
  loose = loose.filter((each) => lengthOf(each) === 1 || each.generated);
  join(rowsOf(loose, "y"), (column) => along("y", column));
  const inOrder = (group: Placed[]): string =>
    spacedRow(group.toSorted((a, b) => a.order - b.order).map((each) => ({ ...each, at: 0 })));
  join(
    grouped(loose, ({ style, start }) => `${style} ${start}`),
    inOrder,
  );
  join(
    grouped(loose, ({ style, end }) => `${style} ${end}`),
    inOrder,
  );
  return [...grouped(lines, ({ style }) => style).flatMap(withoutEchoes), ...words, ...alone(loose)];
}

/** The syllables that light up above a line make a row of their own, which says nothing new. */
function withoutEchoes(lines: readonly OrderedCue[]): OrderedCue[] {
  const inTime = lines
    .map((line) => ({ line, letters: line.text.replaceAll(" ", "") }))
    .sort((a, b) => a.line.start - b.line.start);
  return inTime.flatMap(({ line, letters }, at) => {
    const earlier = inTime.slice(Math.max(at - MOST_COMPARED, 0), at);
    const isEcho = earlier.some(
      (other) => other.line.start < line.start && other.line.end >= line.end && other.letters.includes(letters),
    );
    return isEcho ? [] : [line];
  });
}

/** A letter flies in to its place or out of it, so of its two places the one that more events share is its own. */
function settled(events: readonly Letter[]): Placed[] {
  const counts = new Map<string, number>();
  const keys = ({ style, letters }: Letter, { x, y }: Place): string[] => [`${style} ${y}`, `${letters} ${x} ${y}`];
  for (const event of events) {
    for (const key of event.places.flatMap((place) => keys(event, place))) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return events.map((event) => {
    const shared = (place: Place): number => keys(event, place).reduce((sum, key) => sum + (counts.get(key) ?? 0), 0);
    const [place = { x: Number.NaN, y: Number.NaN }] = event.places.toSorted((a, b) => shared(b) - shared(a));
    return { ...event, ...place };
  });
}

/** One letter has an event for each layer, for each phase of its effect, or for each frame. */
function withoutCopies(events: readonly Placed[]): Placed[] {
  return grouped(events, ({ style, letters }) => `${style} ${letters}`).flatMap((copies) => {
    const kept: { whole: Placed; last: Placed }[] = [];
    for (const copy of copies.toSorted((a, b) => a.start - b.start)) {
      const distance = ({ x, y }: Place): number => Math.hypot(x - copy.x, y - copy.y);
      const continues = ({ whole, last }: (typeof kept)[number]): boolean => {
        if (copy.start > whole.end + SEAM) return false;
        if (distance(whole) < 1) return true;
        if (copy.start === last.start && copy.end === last.end) return distance(last) <= SHADOW;
        const isFrame = Math.min(last.end - last.start, copy.end - copy.start) < FRAME;
        return isFrame && Math.abs(last.end - copy.start) <= SEAM && distance(last) <= STEP;
      };
      const [same] = kept
        .slice(-MOST_COMPARED)
        .filter(continues)
        .sort((a, b) => distance(a.last) - distance(b.last));
      if (same) Object.assign(same, { whole: { ...same.whole, end: Math.max(same.whole.end, copy.end) }, last: copy });
      else kept.push({ whole: copy, last: copy });
    }
    return kept.map(({ whole }) => whole);
  });
}

/** Without those that show in a crowd, which plain text could only stack. */
function alone(letters: readonly Placed[]): Placed[] {
  const inTime = letters.toSorted((a, b) => a.start - b.start);
  return inTime.filter((letter, at) => {
    const near = inTime.slice(Math.max(at - MOST_COMPARED, 0), at + MOST_COMPARED);
    return near.filter((other) => overlap(letter, other) > SEAM).length < FEWEST_IN_ROW;
  });
}
