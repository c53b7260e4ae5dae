import type { EngineSpec } from "./engines/engine.ts";
import type { GlyphSet } from "./glyphs/glyph-set.ts";
import { renderGlyphs } from "./glyphs/render.ts";
import { placeCue } from "./placement.ts";
import type { OcrToken, ReadCue } from "./reading.ts";
import { type OcrWorkers, recognise } from "./recognise.ts";
import type { SegmentedTrack } from "./segment-track.ts";

/** An external command gets each picture whole, as direct-play-nice gave it. */
export async function readWholePictures(
  { cues }: SegmentedTrack,
  glyphSet: GlyphSet,
  spec: EngineSpec,
  options: OcrWorkers,
): Promise<ReadCue[]> {
  const pictures = cues.flatMap((cue) =>
    [...new Set(cue.lines.map(({ picture }) => picture))].map((picture) =>
      cue.lines.filter((line) => line.picture === picture),
    ),
  );
  const results = await recognise(options, spec, pictures, (shown) => {
    const glyphs = shown.flatMap(({ line, x, y }) =>
      (glyphSet.lines[line]?.glyphs ?? []).map((glyph) => ({ ...glyph, x: glyph.x + x, y: glyph.y + y })),
    );
    return { ...renderGlyphs(glyphs), size: glyphSet.lines[shown[0]?.line ?? 0]?.size ?? 1 };
  });
  const byFirstLine = new Map(pictures.map(([first], at) => [first, results[at] ?? []]));
  return cues.flatMap((cue) =>
    placeCue(cue, (shown) => {
      const lines: OcrToken[][] = [[]];
      for (const word of byFirstLine.get(shown) ?? []) {
        if (word.text === "\n") lines.push([]);
        else lines.at(-1)?.push({ ...word, startsWord: true, italic: false });
      }
      return lines;
    }),
  );
}
