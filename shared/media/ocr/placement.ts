import { type OcrToken, type ReadCue, textCueOf } from "./reading.ts";
import type { ShownCue, ShownLine } from "./segment-track.ts";

/** Text that starts in this upper share of the screen is a sign, or dialogue moved out of a sign's way. */
const TOP_SHARE = 0.4;
/** Lines further apart than this share of the screen are separate texts. */
const APART_SHARE = 0.15;
const LEAST_APART = 60;

/** A sign at the top and dialogue at the bottom become two cues of the same time, the top one first. */
export function placeCue(
  { start, end, screen, lines }: ShownCue,
  tokensOf: (shown: ShownLine) => OcrToken[][],
): ReadCue[] {
  const blocks: ShownLine[][] = [];
  for (const line of lines.toSorted((a, b) => (Math.abs(a.y - b.y) < screen.height / 60 ? a.x - b.x : a.y - b.y))) {
    const first = blocks.at(-1)?.[0];
    const last = blocks.at(-1)?.at(-1);
    const leavesTop =
      first &&
      last &&
      first.y < screen.height * TOP_SHARE &&
      line.y >= screen.height * TOP_SHARE &&
      line.y - last.y > Math.max(screen.height * APART_SHARE, LEAST_APART);
    if (!first || leavesTop) blocks.push([]);
    blocks.at(-1)?.push(line);
  }
  return blocks.map((block) => ({
    start,
    end,
    forced: block.some((line) => line.forced),
    top: (block[0]?.y ?? 0) < screen.height * TOP_SHARE,
    lines: block.flatMap(tokensOf),
  }));
}

/** A text that stays on screen while another comes or goes, or that fades by being sent again, is one cue. */
export function joinRepeats(cues: readonly ReadCue[]): ReadCue[] {
  const joined: ReadCue[] = [];
  const lastOfText = new Map<string, ReadCue>();
  for (const cue of cues) {
    const text = `${cue.forced} ${textCueOf(cue).text}`;
    const earlier = lastOfText.get(text);
    if (earlier && Math.abs(cue.start - earlier.end) < 0.002) earlier.end = cue.end;
    else lastOfText.set(text, joined[joined.push({ ...cue }) - 1] ?? cue);
  }
  return joined;
}
