import type { GlyphKind, GlyphLine } from "../glyphs/glyph-set.ts";

/** Few lines that together hold each kind as often as `wanted` says. The rarest kinds choose first, having least choice. */
export function coverKinds(lines: readonly GlyphLine[], wanted: ReadonlyMap<GlyphKind, number>): GlyphLine[] {
  const left = new Map(wanted);
  const holders = new Map<GlyphKind, GlyphLine[]>();
  for (const line of lines) {
    for (const { kind } of line.glyphs) {
      const list = holders.get(kind) ?? [];
      // Weighing more lines than this finds little better ones.
      if (left.has(kind) && list.at(-1) !== line && list.length < 60) holders.set(kind, [...list, line]);
    }
  }
  const worth = (line: GlyphLine): number =>
    new Set(line.glyphs.filter(({ kind }) => (left.get(kind) ?? 0) > 0).map(({ kind }) => kind)).size /
    (line.glyphs.length + 8);
  const chosen = new Set<GlyphLine>();
  for (const [kind, candidates] of [...holders].sort(([a], [b]) => a.count - b.count)) {
    while ((left.get(kind) ?? 0) > 0) {
      const open = candidates.filter((line) => !chosen.has(line));
      const worths = open.map(worth);
      const best = open[worths.indexOf(Math.max(...worths))];
      if (!best) break;
      chosen.add(best);
      for (const glyph of best.glyphs) left.set(glyph.kind, (left.get(glyph.kind) ?? 0) - 1);
    }
  }
  return [...chosen];
}
