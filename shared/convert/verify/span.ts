/** A stretch of a film, in seconds. */
export type Span = { from: number; to: number };

export const lengthOf = ({ from, to }: Span): number => to - from;

/** Joins those that lie within `apart` seconds of each other. They must be in order. */
export function joined(spans: readonly Span[], apart: number): Span[] {
  const all: Span[] = [];
  for (const { from, to } of spans) {
    const last = all.at(-1);
    if (last && from - last.to <= apart) last.to = Math.max(last.to, to);
    else all.push({ from, to });
  }
  return all;
}

/** A quick look takes in some part of every stretch of this length. */
export const CAUGHT_SECONDS = 10;

/** The stretches of `whole` where a fault could last that long, and still cover none of `seen`. They must be in order. */
export function unseen(whole: Span, seen: readonly Span[]): Span[] {
  return [...seen, { from: whole.to, to: whole.to }].flatMap((next, at) => {
    const from = seen[at - 1]?.from ?? whole.from;
    return next.to - from > CAUGHT_SECONDS ? [{ from, to: next.from }] : [];
  });
}
