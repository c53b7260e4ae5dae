import { FRAME, joinedLetters, SEAM } from "./ass-letters.ts";
import type { Letter, OrderedCue, Place } from "./ass-rows.ts";
import type { Cue } from "./cue.ts";
import { TOP } from "./markup.ts";

/** A line of a script. `text` is what SRT can say of it, and `written` is the script's own, with its overrides. */
export type AssEvent = Cue & { written: string; style: string; effect: string; margins: Place };

const SYLLABLE = /^[^\s.?!…]{1,12}$|^\P{L}$/u;

const bare = (markup: string): string => markup.replace(TOP, "").replace(/<\/?[ibu]>/g, "");

/** Where `\pos` puts an event, or the two ends of its `\move`. */
function placesOf({ written, margins }: AssEvent): Place[] {
  const [, tag, values = ""] = /\\(pos|move)\(([-\d., ]{3,120})/.exec(written) ?? [];
  const [x = 0, y = 0, toX = x, toY = y] = values.split(",").map(Number);
  if (tag)
    return tag === "pos"
      ? [{ x, y }]
      : [
          { x: toX, y: toY },
          { x, y },
        ];
  return margins.x > 0 ? [margins] : [];
}

/** Karaoke templates mark the events that they make. */
const isGenerated = ({ effect }: AssEvent): boolean => /\bfx\b/i.test(effect);

/**
 * What plain text can show of a script. An effect draws a line as many events: one for each letter or syllable, each
 * layer and each frame. Those become one cue again, and ordinary dialogue stays as it is.
 */
export function cuesOfEvents(events: readonly AssEvent[]): Cue[] {
  const letters: Letter[] = [];
  const typeset: OrderedCue[] = [];
  const others: OrderedCue[] = [];
  for (const [order, event] of events.entries()) {
    const { start, end, text, style } = event;
    const places = placesOf(event);
    const generated = isGenerated(event);
    const isSet = places.length > 0 || generated;
    if (text === "" || end <= start) others.push({ start, end, text, order });
    else if (isSet && SYLLABLE.test(bare(text))) {
      const spaced = /(\s|\\h)$/.test(event.written.replace(/\{[^{}]*\}/g, ""));
      letters.push({ start, end, text, letters: bare(text), style, places, order, generated, spaced });
    } else if (isSet || end - start < FRAME || /\\(i?clip|alpha|1a)/.test(event.written)) {
      typeset.push({ start, end, text, order });
    } else others.push({ start, end, text, order });
  }
  // Cues that start together show in the script's order.
  return [...others, ...withoutRepeats([...typeset, ...joinedLetters(letters)])]
    .sort((a, b) => a.order - b.order)
    .map(({ start, end, text }) => ({ start, end, text }));
}

/** A text that is drawn again for each layer or frame, or that grows as on a typewriter, shows once. */
function withoutRepeats(cues: readonly OrderedCue[]): OrderedCue[] {
  const kept = new Set<OrderedCue>();
  const latest = new Map<string, OrderedCue>();
  for (const cue of cues.toSorted((a, b) => a.start - b.start)) {
    const text = bare(cue.text);
    const same = latest.get(text);
    if (same && cue.start <= same.end + SEAM) {
      same.end = Math.max(same.end, cue.end);
      continue;
    }
    const shorter = latest.get(text.slice(0, -1).trimEnd());
    const grows = shorter !== undefined && Math.abs(shorter.end - cue.start) <= SEAM;
    if (grows) {
      kept.delete(shorter);
      latest.delete(bare(shorter.text));
    }
    const shown = { ...cue, start: grows ? shorter.start : cue.start };
    kept.add(shown);
    latest.set(text, shown);
  }
  return [...kept];
}
