import { mean, meanBy, sumBy } from "es-toolkit";
import { changedShare, patternError, type Thumbnail } from "./thumbnail.ts";

/** How far a true encode of this moment may stray. */
export type Tolerance = {
  /** Multiplies each limit. */
  leeway: number;
  /** What an encoder may do to grain, in steps of brightness. */
  grain: number;
  /** What must remain of the detail. Only edges do where a bitrate cap binds, and none where the source is damaged. */
  detail: "all" | "edges" | "none";
  /** The share of the cells that may show something else. */
  strayCells: number;
  /** How many frames in two seconds may be wrong. An encoder at its cap now and then skips part of one. */
  strayFrames: number;
};

/** Given the source's frames around that time, it also allows for their snow. */
export type ToleranceAt = (time: number, sources?: readonly Thumbnail[]) => Tolerance;

// The limits are in steps of an 8-bit picture. Each is two to three times what true encodes were seen to reach.
const LEVEL = 2;
const TONE = { flat: 2, contrast: 0.04 };
const COLOUR = { flat: 2.5, contrast: 0.05 };
const PATTERN_BY_CONTRAST = 0.17;
const CELL_ERROR = { flat: 8, contrast: 0.4 };

/** Grain has less contrast than this, so even a starved encode keeps some of such a cell's pattern. */
const EDGE = { contrast: 25, share: 0.01, lost: 0.7 };

const BLACK = 20;
const FLAT = 1;

/** How a frame of the result differs from the source's, in words, if that is more than encoding explains. */
export function pictureFault(source: Thumbnail, result: Thumbnail, tolerance: Tolerance): string | undefined {
  const { leeway, grain, detail, strayCells } = tolerance;
  const found = differences(source, result, tolerance);
  const { contrast, level } = found;
  const isOffLevel = Math.abs(level) > LEVEL * leeway;
  const isOffTone = found.tone > (TONE.flat + TONE.contrast * contrast) * leeway;
  const isOffColour = found.colour > (COLOUR.flat + COLOUR.contrast * contrast) * leeway;
  const isOffPattern =
    detail === "all"
      ? found.pattern > grain + PATTERN_BY_CONTRAST * contrast
      : detail === "edges" && losesEdges(source, result);
  if (!isOffLevel && !isOffTone && !isOffColour && !isOffPattern && found.strays <= strayCells) return undefined;

  if (isOffColour && !isOffPattern && found.colour > 2 * found.tone) return "has wrong colours";
  if (isOffLevel && result.contrast.every((each) => each < FLAT)) {
    return result.brightness.every((each) => each < BLACK) && isGrey(result) ? "is black" : "is blank";
  }
  if (isOffLevel && Math.abs(level) > found.tone * 0.7) return level < 0 ? "is too dark" : "is too bright";
  return isOffPattern && !isOffTone ? "is blocky or blurred" : "does not show what its source does";
}

function losesEdges(source: Thumbnail, result: Thumbnail): boolean {
  const edges = [...source.contrast.keys()].filter((cell) => (source.contrast[cell] as number) > EDGE.contrast);
  const lost = sumBy(edges, (cell) => patternError(source, result, cell) / (source.contrast[cell] as number));
  return edges.length > source.contrast.length * EDGE.share && lost > edges.length * EDGE.lost;
}

/** With less spread in its brightness, a picture can be darkened by a third and stay within the limits. */
const LEAST_SPREAD = 8;

export function isNearlyBlank({ brightness }: Thumbnail): boolean {
  const cells = [...brightness];
  const middle = mean(cells);
  return meanBy(cells, (each) => (each - middle) ** 2) < LEAST_SPREAD ** 2;
}

const isGrey = ({ blue, red }: Thumbnail): boolean => [...blue, ...red].every((each) => Math.abs(each - 128) < 4);

type Differences = Record<"contrast" | "level" | "tone" | "colour" | "pattern" | "strays", number>;

/** `level` is a mean, `strays` a share of the cells, and the others are root mean squares over the cells. */
function differences(source: Thumbnail, result: Thumbnail, { leeway, detail }: Tolerance): Differences {
  const cells = source.brightness.length;
  let contrasts = 0;
  let level = 0;
  let tones = 0;
  let colours = 0;
  let patterns = 0;
  let strays = 0;
  for (let cell = 0; cell < cells; cell++) {
    const contrast = source.contrast[cell] as number;
    const tone = (result.brightness[cell] as number) - (source.brightness[cell] as number);
    const blue = (result.blue[cell] as number) - (source.blue[cell] as number);
    const red = (result.red[cell] as number) - (source.red[cell] as number);
    const colour = blue ** 2 + red ** 2;
    const pattern =
      detail !== "all" ? Math.max((result.contrast[cell] as number) - contrast, 0) : patternError(source, result, cell);
    contrasts += contrast ** 2;
    level += tone;
    tones += tone ** 2;
    colours += colour;
    patterns += pattern ** 2;
    if (tone ** 2 + colour + pattern ** 2 > ((CELL_ERROR.flat + CELL_ERROR.contrast * contrast) * leeway) ** 2)
      strays++;
  }
  const rms = (squares: number): number => Math.sqrt(squares / cells);
  return {
    contrast: rms(contrasts),
    level: level / cells,
    tone: rms(tones),
    colour: rms(colours),
    pattern: rms(patterns),
    strays: strays / cells,
  };
}

/** A smaller step may be grain or a slow fade, which an encoder is free to hold still. */
const CLEAR_MOTION = { step: 3, share: 0.005 };

/** Whether the result repeats its last frame, while each of these frames of the source moves on from the one before. */
export function standsStill(sources: readonly Thumbnail[], last: Thumbnail, result: Thumbnail): boolean {
  const { step, share } = CLEAR_MOTION;
  const moved = sources.slice(1).map((source, at) => changedShare(sources[at] as Thumbnail, source, step));
  const least = Math.min(...moved);
  return moved.length > 0 && least > share && changedShare(last, result, step / 3) < least / 4;
}
