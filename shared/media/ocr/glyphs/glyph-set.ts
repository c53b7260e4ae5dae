import { clusterShapes } from "./clusters.ts";
import { extentOf, hasHole, ITALIC_SLANT, leanOf, median } from "./measures.ts";
import type { GlyphShape, PlacedLine } from "./segment.ts";

/** Where a small mark sits, which tells a comma from an apostrophe. */
export type Zone = "letter" | "low" | "middle" | "high";

/** All the glyphs of a track that look alike and sit alike, and so read alike. */
export type GlyphKind = {
  id: number;
  shape: GlyphShape;
  zone: Zone;
  count: number;
  hollow: boolean;
  /** The height of the capitals in its font, and how far it hangs below the baseline. */
  size: number;
  drop: number;
  /** Its own strokes' evidence of italics, and whether it mostly stands among leaning glyphs. */
  lean: number;
  slanted: boolean;
};

export type Glyph = {
  kind: GlyphKind;
  shape: GlyphShape;
  x: number;
  y: number;
  /** To the glyph before, in capital heights. */
  gap: number;
};

export type GlyphLine = { glyphs: Glyph[]; baseline: number; size: number };

/** A track's distinct lines, taken apart into glyphs. */
export type GlyphSet = { lines: GlyphLine[]; kinds: GlyphKind[] };

export const glyphCount = (lines: readonly GlyphLine[]): number =>
  lines.reduce((sum, { glyphs }) => sum + glyphs.length, 0);

type Placed = { shape: GlyphShape; cluster: number; x: number; y: number };

const inkHeight = ({ shape }: { shape: GlyphShape }): number => shape.height - 2;
const bottomOf = ({ shape, y }: Placed): number => y + shape.height - 1;

export function buildGlyphSet(placedLines: readonly PlacedLine[], shapes: ReadonlyMap<number, GlyphShape>): GlyphSet {
  // In order of first use, so that the numbering does not depend on which worker met a shape first.
  const used = [...new Set(placedLines.flatMap((line) => line.filter((_, at) => at % 3 === 0)))].flatMap(
    (key) => shapes.get(key) ?? [],
  );
  const clusters = clusterShapes(used);
  const known = new Map(used.map((shape, at) => [shape.key, { shape, cluster: clusters[at] ?? 0 }]));
  const rows = placedLines.map((line) =>
    line.flatMap((key, at): Placed[] => {
      const found = at % 3 === 0 && known.get(key);
      return found ? [{ shape: found.shape, cluster: found.cluster, x: line[at + 1] ?? 0, y: line[at + 2] ?? 0 }] : [];
    }),
  );

  // One line can mislead ("gypsy", "a man"), but the lines that a glyph appears in, taken together, do not.
  const usual = median(rows.map((row) => Math.max(...row.map(inkHeight))));
  const letters = rows.map((row) => lettersOf(row, usual));
  const rough = letters.map((row) => {
    const bottoms = row.map(bottomOf).sort((a, b) => a - b);
    return median(bottoms.slice(0, Math.ceil(row.length * 0.8)));
  });
  const drops = typicalByCluster(letters, (glyph, row) => bottomOf(glyph) - (rough[row] ?? 0));
  const baselines = letters.map((row) => median(row.map((glyph) => bottomOf(glyph) - (drops.get(glyph.cluster) ?? 0))));
  const heights = letters.map((row, at) => capitalHeight(row, baselines[at] ?? 0));
  const sizes = typicalByCluster(letters, (_, row) => heights[row] ?? 0);

  const usualSize = median(heights.filter(Boolean));

  const kinds = new Map<string, GlyphKind>();
  const lines = rows.map((row, at): GlyphLine => {
    const own = letters[at] ?? [];
    // A line of only dots or a dash has the size of the others.
    const size = Math.max(own.length > 0 ? median(own.map((glyph) => sizes.get(glyph.cluster) ?? 0)) : usualSize, 1);
    const flat = row.every(({ shape }) => shape.width > shape.height * 1.4);
    const baseline = own.length > 0 ? (baselines[at] ?? 0) : median(row.map(bottomOf)) + (flat ? size * 0.35 : 0);
    const glyphs = row.map((glyph): Glyph => {
      const { shape, x, y } = glyph;
      const zone = zoneOf(glyph, baseline, size);
      const name = `${glyph.cluster} ${zone}`;
      const kind = kinds.get(name) ?? {
        id: kinds.size,
        shape,
        zone,
        count: 0,
        hollow: hasHole(shape, shape.parts),
        size,
        drop: bottomOf(glyph) - baseline,
        lean: leanOf(shape),
        slanted: false,
      };
      kinds.set(name, kind);
      kind.count++;
      return { kind, shape, x, y, gap: 0 };
    });
    return { glyphs, baseline, size };
  });
  markSlanted(lines);
  measureGaps(lines);
  return { lines, kinds: [...kinds.values()] };
}

function lettersOf(row: Placed[], usualHeight: number): Placed[] {
  const tallest = Math.max(...row.map(inkHeight));
  return row.filter((glyph) => inkHeight(glyph) >= Math.max(tallest * 0.5, usualHeight * 0.3));
}

/** Accents and brackets rise above the capitals, so glyphs in several parts and the very tallest are passed over. */
function capitalHeight(row: Placed[], baseline: number): number {
  const whole = row.filter((glyph) => glyph.shape.parts === 1);
  const tops = (whole.length > 0 ? whole : row).map((glyph) => baseline - glyph.y - 1).sort((a, b) => b - a);
  return tops[Math.floor(tops.length / 10)] ?? 0;
}

function typicalByCluster(rows: Placed[][], measure: (glyph: Placed, row: number) => number): Map<number, number> {
  const samples = new Map<number, number[]>();
  for (const [row, glyphs] of rows.entries()) {
    for (const glyph of glyphs) {
      const values = samples.get(glyph.cluster) ?? [];
      if (values.length < 50) values.push(measure(glyph, row));
      samples.set(glyph.cluster, values);
    }
  }
  return new Map([...samples].map(([cluster, values]) => [cluster, median(values)]));
}

function zoneOf(glyph: Placed, baseline: number, size: number): Zone {
  if (inkHeight(glyph) > size * 0.52) return "letter";
  const rise = (baseline - bottomOf(glyph) + inkHeight(glyph) / 2) / size;
  return rise < 0.2 ? "low" : rise < 0.62 ? "middle" : "high";
}

function markSlanted(lines: readonly GlyphLine[]): void {
  const sums = new Map<GlyphKind, number>();
  for (const { glyphs } of lines) {
    for (const [at, { kind }] of glyphs.entries()) {
      let sum = sums.get(kind) ?? 0;
      for (let near = at - 2; near <= at + 2; near++) {
        sum += glyphs[near]?.kind.zone === "letter" ? (glyphs[near]?.kind.lean ?? 0) : 0;
      }
      sums.set(kind, sum);
    }
  }
  for (const [kind, sum] of sums) kind.slanted = sum > 0;
}

/** Italics are stood upright first, since their boxes overlap even across a space. */
function measureGaps(lines: readonly GlyphLine[]): void {
  const extents = [new Map<GlyphShape, [number, number]>(), new Map<GlyphShape, [number, number]>()];
  for (const line of lines) {
    const slantedCount = line.glyphs.filter(({ kind }) => kind.zone === "letter" && kind.slanted).length;
    const mostlySlanted = slantedCount * 2 > line.glyphs.filter(({ kind }) => kind.zone === "letter").length;
    const spans = line.glyphs.map((glyph) => {
      // A dot or a dash is the same shape in italics, and leans with its line.
      const slanted = glyph.kind.zone === "letter" ? glyph.kind.slanted : mostlySlanted;
      const slant = slanted ? ITALIC_SLANT : 0;
      const extent = extents[Number(slanted)]?.get(glyph.shape) ?? extentOf(glyph.shape, slant);
      extents[Number(slanted)]?.set(glyph.shape, extent);
      const origin = glyph.x + (glyph.y + glyph.shape.height - 1 - line.baseline + line.size * 0.4) * slant;
      return { glyph, left: origin + extent[0], right: origin + extent[1] };
    });
    spans.sort((a, b) => a.left + a.right - b.left - b.right);
    for (const [at, span] of spans.entries()) {
      span.glyph.gap = at === 0 ? 0 : (span.left - (spans[at - 1]?.right ?? 0)) / line.size;
    }
    line.glyphs = spans.map(({ glyph }) => glyph);
  }
}
