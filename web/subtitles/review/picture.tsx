import { For, type JSX } from "solid-js";
import type { Picture } from "../../../shared/media/subtitles/bitmap/picture.ts";
import { decodePixels } from "../../../shared/media/subtitles/bitmap/pixels.ts";

/** Draws it without its clear margins, which on some discs fill the screen. */
function draw(canvas: HTMLCanvasElement, picture: Picture): void {
  const { width, height, palette } = picture;
  const colours = new Uint32Array(palette.slice().buffer);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const indexes = decodePixels(picture);
  let left = width;
  let top = height;
  let right = 0;
  let bottom = 0;
  for (let at = 0; at < indexes.length; at++) {
    const index = indexes[at] ?? 0;
    if (!palette[index * 4 + 3]) continue;
    pixels[at] = colours[index] ?? 0;
    const x = at % width;
    const y = Math.floor(at / width);
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
  }
  Object.assign(canvas, { width: Math.max(right - left + 1, 1), height: Math.max(bottom - top + 1, 1) });
  canvas.getContext("2d")?.putImageData(image, -left, -top);
}

function drawIfWhole(canvas: HTMLCanvasElement, picture: Picture): void {
  try {
    draw(canvas, picture);
  } catch {
    canvas.replaceWith("The picture is damaged.");
  }
}

export function CuePicture(props: { label: string; pictures: readonly Picture[] | undefined }): JSX.Element {
  return (
    <div class="cue-picture" role="img" aria-label={props.label} data-empty={!props.pictures?.length || undefined}>
      <For each={props.pictures?.toSorted((a, b) => a.y - b.y)} fallback="The picture was not kept.">
        {(picture) => <canvas ref={(canvas) => queueMicrotask(() => drawIfWhole(canvas, picture))} />}
      </For>
    </div>
  );
}
