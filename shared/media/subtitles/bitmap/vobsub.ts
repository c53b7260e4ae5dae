import { bigEndian } from "../../../base/bytes/byte-source.ts";
import type { Packets } from "../../containers/packet.ts";
import { MPEG_CLOCK } from "../../containers/pes.ts";
import { paintInGreys } from "./grey-palette.ts";
import type { VobSubSettings } from "./idx.ts";
import { emptyPalette, setColour } from "./palette.ts";
import type { Picture } from "./picture.ts";
import { type Display, type Displays, UNSTATED_SECONDS } from "./timeline.ts";

const COMMAND = { forcedStart: 0, start: 1, stop: 2, colours: 3, alphas: 4, area: 5, fields: 6, wipe: 7 } as const;
const ARGUMENT_BYTES = [0, 0, 0, 2, 2, 6, 4];
const SECONDS_PER_TICK = 1024 / MPEG_CLOCK;
/** Encoders write the longest delay there is when they do not know the end. */
const NEVER = 0xffff;
const USUAL_SCREENS = [
  { width: 720, height: 480 },
  { width: 720, height: 576 },
  { width: 1280, height: 720 },
  { width: 1920, height: 1080 },
  { width: 3840, height: 2160 },
];

/** A nibble for each of the four pixel values, the lowest for value 0. */
type Look = { colours: number; alphas: number };
type Control = {
  start?: number;
  stop?: number;
  forced: boolean;
  look: Look;
  area?: { x: number; y: number; width: number; height: number };
  fieldStarts?: [number, number];
};

const nibble = (nibbles: number, index: number): number => (nibbles >> (index * 4)) & 15;
const opacity = ({ alphas }: Look): number => [0, 1, 2, 3].reduce((sum, index) => sum + nibble(alphas, index), 0);

/** Decodes DVD subtitles. A packet holds one subpicture unit. */
export async function* vobSubDisplays(packets: Packets, settings: VobSubSettings): Displays {
  let screen = settings.screen ?? { width: 720, height: 480 };
  for await (const packet of packets) {
    if ("damaged" in packet) {
      yield packet;
      continue;
    }
    const { time, duration, data } = packet;
    // MP4 fills the gaps between cues with empty units.
    if (data.length <= 4 && bigEndian(data, 0, 2) <= 4) {
      yield { start: time, screen, pictures: [] };
      continue;
    }
    const control = controlIn(data);
    const picture = pictureOf(data, control, settings);
    if (!picture) {
      const onlyStops = control.stop !== undefined && control.start === undefined && !control.area;
      if (onlyStops) yield { start: time + (control.stop ?? 0) * SECONDS_PER_TICK, screen, pictures: [] };
      else yield { damaged: "the subtitle's commands cannot be read", start: time };
      continue;
    }
    screen = screenHolding(picture, screen, settings);
    yield { ...timesOf(control, time, duration), screen, pictures: [picture], standsAlone: true };
  }
}

function timesOf(
  { start: startTick = 0, stop = NEVER }: Control,
  time: number,
  duration = 0,
): { start: number; end: number } {
  const start = time + startTick * SECONDS_PER_TICK;
  const blockEnd = time + duration;
  if (stop !== NEVER && stop > startTick) {
    // Where the two agree, the container's time is the finer one.
    const end = time + stop * SECONDS_PER_TICK;
    return { start, end: blockEnd > start && Math.abs(blockEnd - end) <= SECONDS_PER_TICK ? blockEnd : end };
  }
  const isStated = blockEnd > start && duration < (NEVER - 1) * SECONDS_PER_TICK;
  return { start, end: isStated ? blockEnd : start + UNSTATED_SECONDS };
}

/** Without a stated size, the screen is the smallest usual one that holds every picture so far. */
function screenHolding(picture: Picture, screen: Display["screen"], settings: VobSubSettings): Display["screen"] {
  if (settings.screen) return screen;
  const width = Math.max(screen.width, picture.x + picture.width);
  const height = Math.max(screen.height, picture.y + picture.height);
  return USUAL_SCREENS.find((usual) => usual.width >= width && usual.height >= height) ?? { width, height };
}

/** Runs the unit's chain of control sequences. Of a fade, it keeps the most opaque step. */
function controlIn(data: Uint8Array): Control {
  const word = (at: number): number => bigEndian(data, at, 2);
  const look: Look = { colours: 0x3210, alphas: 0xfff0 };
  const control: Control = { forced: false, look };
  let best: Look | undefined;
  for (let sequence = word(2); sequence >= 4 && sequence + 4 < data.length; ) {
    const tick = word(sequence);
    let at = sequence + 4;
    while (at < data.length) {
      const command = data[at++] as number;
      const length = command === COMMAND.wipe ? word(at) : ARGUMENT_BYTES[command];
      if (length === undefined || at + length > data.length) break;
      if (command === COMMAND.start || command === COMMAND.forcedStart) control.start ??= tick;
      if (command === COMMAND.forcedStart) control.forced = true;
      else if (command === COMMAND.stop) control.stop = tick;
      else if (command === COMMAND.colours) look.colours = word(at);
      else if (command === COMMAND.alphas) look.alphas = word(at);
      else if (command === COMMAND.area) control.area ??= areaAt(data, at);
      else if (command === COMMAND.fields) control.fieldStarts ??= [word(at), word(at + 2)];
      at += length;
    }
    if (control.start !== undefined && (!best || opacity(look) > opacity(best))) best = { ...look };
    // The last sequence points to itself. Going only forwards also ends a damaged chain.
    if (word(sequence + 2) < at) break;
    sequence = word(sequence + 2);
  }
  // Some encoders put every command in one sequence, and mean its delay as the duration.
  const start = control.start === control.stop ? control.start && 0 : control.start;
  return { ...control, start, look: best ?? look };
}

function areaAt(data: Uint8Array, at: number): Control["area"] {
  const across = bigEndian(data, at, 3);
  const down = bigEndian(data, at + 3, 3);
  const x = across >> 12;
  const y = down >> 12;
  return { x, y, width: (across & 0xfff) - x + 1, height: (down & 0xfff) - y + 1 };
}

function pictureOf(data: Uint8Array, control: Control, { colours, custom }: VobSubSettings): Picture | undefined {
  const { area, fieldStarts, forced, look } = control;
  if (!area || area.width <= 0 || area.height <= 0 || !fieldStarts) return undefined;
  if (fieldStarts.some((start) => start >= data.length)) return undefined;
  const palette = emptyPalette();
  for (let index = 0; index < 4; index++) {
    const own = custom?.[index];
    const colour = own?.colour ?? colours?.[nibble(look.colours, index)] ?? [0, 0, 0];
    const alpha = own && look.alphas ? (own.transparent ? 0 : 255) : nibble(look.alphas, index) * 17;
    setColour(palette, index, colour, alpha);
  }
  const { width, height } = area;
  const pixels = { format: "dvd", data, width, height, cropX: 0, cropY: 0, fieldStarts } as const;
  const picture: Picture = { ...area, forced, palette, pixels };
  if (!custom && !colours?.some((colour) => colour.some(Boolean))) paintInGreys(picture);
  return picture;
}
