import { TOP } from "./markup.ts";

/** Times are in seconds. The text is SRT's: line breaks, `<i>`, `<b>`, `<u>`, and `{\an8}` in front for the top of the screen. */
export type Cue = { start: number; end: number; text: string };

/** In order of time, without blank cues and without the copies that layered typesetting leaves. */
export function tidyCues(cues: readonly Cue[]): Cue[] {
  const unique = new Map(cues.map((cue) => [`${cue.start} ${cue.end} ${cue.text}`, cue]));
  return [...unique.values()].filter((cue) => cue.text.trim() !== "").sort((a, b) => a.start - b.start);
}

/** For a format that shows one cue at a time, in one place: each stretch gets all the texts that are on screen during it. */
export function withoutOverlaps(cues: readonly Cue[]): Cue[] {
  const milliseconds = (seconds: number): number => Math.round(seconds * 1000);
  const waiting = cues.toSorted((a, b) => a.start - b.start).reverse();
  const times = [...new Set(cues.flatMap(({ start, end }) => [milliseconds(start), milliseconds(end)]))].sort(
    (a, b) => a - b,
  );
  let showing: Cue[] = [];
  return times.slice(0, -1).flatMap((time, at) => {
    while (milliseconds(waiting.at(-1)?.start ?? Infinity) <= time) showing.push(...waiting.splice(-1));
    showing = showing.filter((cue) => milliseconds(cue.end) > time);
    const text = [...new Set(showing.map((cue) => cue.text.replace(TOP, "")))].join("\n");
    return showing.length > 0 ? [{ start: time / 1000, end: (times[at + 1] ?? time) / 1000, text }] : [];
  });
}

/** What one format's reader found, before the checks that all formats share. */
export type ParsedCues = {
  cues: Cue[];
  /** Cues whose times are absent or garbled. */
  untimed: number;
  notes: string[];
};
