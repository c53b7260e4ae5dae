import { type Damage, sameBytes } from "../../containers/packet.ts";
import { checkCueBytes, checkCueCount } from "./limits.ts";
import { visibility } from "./palette.ts";
import type { BitmapCue, Picture, TrackItem } from "./picture.ts";

/** What the screen shows from `start` until the next display. Without pictures, it clears the screen. */
export type Display = {
  start: number;
  screen: BitmapCue["screen"];
  pictures: Picture[];
  /** When it leaves the screen by itself, if nothing replaces it sooner. */
  end?: number;
  /** It is a cue of its own, even if it looks like the one before. */
  standsAlone?: boolean;
};

export type Displays = AsyncGenerator<Display | Damage>;

/** How long a cue lasts when the track does not say. */
export const UNSTATED_SECONDS = 5;

/** Turns changes of the screen into cues. Fades and repeats of the same pictures become one cue. */
export async function* cuesOf(displays: Displays): AsyncGenerator<TrackItem> {
  let count = 0;
  let open: Display | undefined;
  // Damage of unknown time waits for the open cue, whose end only the next display tells.
  let waiting: Damage[] = [];

  function* close(next: number | undefined): Generator<TrackItem> {
    const cue = open && finished(open, next, waiting.length > 0);
    if (cue) yield cue;
    yield* waiting;
    open = undefined;
    waiting = [];
  }

  for await (const item of displays) {
    if ("damaged" in item) {
      checkCueCount(++count);
      if (item.start !== undefined) yield* close(item.start);
      if (open) waiting.push(item);
      else yield item;
    } else if (open && !open.standsAlone && item.pictures.length === 0 && item.start < open.start) {
      // When ffmpeg does not know a DVB cue's end, it dates the clearing a millisecond before the start.
      // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/fftools/ffmpeg.c#L1070
      open = { ...open, end: Math.min(open.end ?? Infinity, open.start + UNSTATED_SECONDS) };
    } else if (open && waiting.length === 0 && continues(open, item)) {
      open = merged(open, item);
    } else {
      yield* close(item.start);
      if (item.pictures.length === 0) continue;
      checkCueCount(++count);
      checkCueBytes(item.pictures.reduce((sum, { pixels }) => sum + pixels.data.length, 0));
      open = item;
    }
  }
  yield* close(undefined);
}

function finished(display: Display, next: number | undefined, clearMayBeLost: boolean): BitmapCue | undefined {
  const { start, screen } = display;
  const replaced = next !== undefined && next >= start ? next : undefined;
  // Two cues with their own times may share a start; any other display replaced at once was never seen.
  if (replaced === start && !display.standsAlone) return undefined;
  const latest = display.end ?? (replaced === undefined || clearMayBeLost ? start + UNSTATED_SECONDS : replaced);
  const end = replaced !== undefined && replaced > start ? Math.min(latest, replaced) : latest;
  const pictures = display.pictures.filter(({ palette }) => visibility(palette) > 0).map(ownCopy);
  if (pictures.length === 0 || end <= 0) return undefined;
  return { start: Math.max(0, start), end, screen, pictures };
}

/** Decoders reuse objects and palettes, while the caller may transfer a picture's buffers to a worker. */
function ownCopy(picture: Picture): Picture {
  const pixels = { ...picture.pixels, data: new Uint8Array(picture.pixels.data) };
  return { ...picture, palette: new Uint8Array(picture.palette), pixels };
}

function continues(open: Display, next: Display): boolean {
  return (
    !next.standsAlone &&
    next.start >= open.start &&
    next.start <= (open.end ?? Infinity) &&
    open.pictures.length === next.pictures.length &&
    open.pictures.every((picture, index) => sameShape(picture, next.pictures[index] as Picture))
  );
}

function merged(open: Display, next: Display): Display {
  const pictures = open.pictures.map((picture, index) => {
    const later = next.pictures[index] as Picture;
    const palette = visibility(later.palette) > visibility(picture.palette) ? later.palette : picture.palette;
    return { ...later, palette, forced: picture.forced || later.forced };
  });
  return { ...open, pictures, end: next.end };
}

function sameShape(a: Picture, b: Picture): boolean {
  return (
    (["x", "y", "width", "height"] as const).every((key) => a[key] === b[key]) &&
    (["width", "cropX", "cropY"] as const).every((key) => a.pixels[key] === b.pixels[key]) &&
    sameBytes(a.pixels.data, b.pixels.data)
  );
}
