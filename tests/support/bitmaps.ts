import { inflateSync } from "node:zlib";
import { decodePixels } from "../../shared/media/subtitles/bitmap/pixels.ts";
import { openBitmapTracks } from "../../shared/media/subtitles/bitmap/tracks.ts";

/** Red, green, blue and alpha: index 0 is transparent, 1 white and 2 black. */
export const PALETTE = [
  [0, 0, 0, 0],
  [255, 255, 255, 255],
  [0, 0, 0, 255],
];

const word = (value) => [(value >> 8) & 255, value & 255];
const STATES = { normal: 0, acquisition: 0x40, epoch: 0x80 };

/**
 * Writes a .sup file. A display set is `{ time, objects, palette, screen, state }`, with the time in seconds; without
 * objects it clears the screen. An object is `{ x, y, width, height, pixels, forced, crop, id }`, with a palette index
 * for each pixel. One without `pixels` shows again what was sent under its id, as the steps of a fade do.
 */
export function pgs(displaySets, { segmentBytes = 65_000 } = {}) {
  return Buffer.concat(
    displaySets.flatMap(({ time, objects = [], palette, screen = { width: 1920, height: 1080 }, state }, number) => {
      const segment = (type, body) => {
        const header = Buffer.from([0x50, 0x47, 0, 0, 0, 0, 0, 0, 0, 0, type, ...word(body.length)]);
        header.writeUInt32BE(Math.round(time * 90_000), 2);
        return Buffer.concat([header, Buffer.from(body)]);
      };
      const placed = objects.map((object, index) => ({ id: index, x: 0, y: 0, window: index, ...object }));
      const sent = placed.filter((object) => object.pixels);
      const colours = palette ?? (sent.length > 0 ? PALETTE : undefined);
      const windows = sent.flatMap(({ window, x, y, width, height }) => [
        window,
        ...[x, y, width, height].flatMap(word),
      ]);
      return [
        segment(0x16, [
          ...word(screen.width),
          ...word(screen.height),
          0x10,
          ...word(number),
          STATES[state ?? (sent.length > 0 ? "epoch" : "normal")],
          colours && sent.length === 0 ? 0x80 : 0,
          0,
          placed.length,
          ...placed.flatMap(placement),
        ]),
        ...(sent.length > 0 ? [segment(0x17, [sent.length, ...windows])] : []),
        ...(colours ? [segment(0x14, [0, number & 255, ...colours.flatMap(paletteEntry)])] : []),
        ...sent.flatMap((object) => objectParts(object, segmentBytes).map((body) => segment(0x15, body))),
        segment(0x80, []),
      ];
    }),
  );
}

function placement({ id, window, x, y, forced, crop }) {
  const area = crop ? [crop.x, crop.y, crop.width, crop.height] : [];
  return [...word(id), window, (crop ? 0x80 : 0) | (forced ? 0x40 : 0), ...[x, y, ...area].flatMap(word)];
}

function paletteEntry([red, green, blue, alpha], index) {
  const luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  const chroma = (value, share) => Math.round(128 + ((value - luma) * 112) / 255 / (1 - share));
  return [index, Math.round(16 + (luma * 219) / 255), chroma(red, 0.2126), chroma(blue, 0.0722), alpha];
}

function objectParts({ id, width, height, pixels }, segmentBytes) {
  const coded = runLengths(pixels, width);
  const head = [(coded.length + 4) >> 16, ...word(coded.length + 4), ...word(width), ...word(height)];
  const parts = [];
  for (let at = 0; at < coded.length; at += segmentBytes) {
    const flags = (at === 0 ? 0x80 : 0) | (at + segmentBytes >= coded.length ? 0x40 : 0);
    parts.push([...word(id), 0, flags, ...(at === 0 ? head : []), ...coded.slice(at, at + segmentBytes)]);
  }
  return parts;
}

function runLengths(pixels, width) {
  const coded = [];
  for (let at = 0; at < pixels.length; ) {
    const index = pixels[at];
    let run = 1;
    while ((at + run) % width !== 0 && pixels[at + run] === index) run++;
    const flags = index === 0 ? 0 : 0x80;
    if (index !== 0 && run === 1) coded.push(index);
    else coded.push(0, ...(run < 64 ? [flags | run] : word(((flags | 0x40) << 8) | run)), ...(index ? [index] : []));
    at += run;
    if (at % width === 0) coded.push(0, 0);
  }
  return coded;
}

/** An object of white stripes in a black frame on a clear margin. Each seed gives other stripes. */
export function stripes(seed, { width = 64, height = 16, x = 200, y = 400, ...more } = {}) {
  const pixels = Uint8Array.from({ length: width * height }, (_, at) => {
    const [column, row] = [at % width, Math.floor(at / width)];
    const depth = Math.min(column, row, width - 1 - column, height - 1 - row);
    if (depth < 4) return depth < 2 ? 0 : 2;
    return Math.floor((column + row) / (seed + 1)) % 2 ? 1 : 2;
  });
  return { x, y, width, height, pixels, ...more };
}

/** A source in memory, which counts the bytes read from it. */
export function memorySource(bytes) {
  const source = {
    size: bytes.length,
    bytesRead: 0,
    async read(offset, length) {
      const part = bytes.subarray(offset, offset + length);
      source.bytesRead += part.length;
      return part;
    },
  };
  return source;
}

export const inflate = (bytes, mostBytes) => inflateSync(bytes, { maxOutputLength: mostBytes });

export const tracksIn = (bytes, more = {}) => openBitmapTracks({ source: memorySource(bytes), inflate, ...more });

export async function itemsOf(track) {
  const items = [];
  for await (const item of track.read()) items.push(item);
  return items;
}

export const firstTrackItems = async (bytes, more) => itemsOf((await tracksIn(bytes, more))[0]);

/** Each cue's start and end to the millisecond, and "damaged" for the others. */
export const timesOf = (items) =>
  items.map((item) =>
    item.damaged ? "damaged" : [item.start, item.end].map((time) => Math.round(time * 1000) / 1000),
  );

/** What a picture looks like whatever its indexes: 0 where it is clear, 1 where light and 2 where dark. */
export function shades(picture) {
  const { palette } = picture;
  return decodePixels(picture).map((index) =>
    palette[index * 4 + 3] < 128 ? 0 : palette[index * 4 + 1] > 128 ? 1 : 2,
  );
}
