import { ascii, littleEndian } from "../../../base/bytes/byte-source.ts";
import type { Damage, Packets } from "../../containers/packet.ts";
import { parseClock } from "../clock.ts";
import { checkPictureSize } from "./limits.ts";
import { emptyPalette, setColour } from "./palette.ts";
import { type Display, type Displays, UNSTATED_SECONDS } from "./timeline.ts";

const TIMES = /^\[(\d\d:\d\d:\d\d\.\d{3})-(\d\d:\d\d:\d\d\.\d{3})\]$/;
const AREA_AT = 27;
const COLOURS_AT = 41;
const ALPHAS_AT = 53;

/** Decodes DivX subtitles. Only the DXSA variant has alpha; otherwise the first colour is transparent. */
export async function* xsubDisplays(packets: Packets, screen: Display["screen"], hasAlpha: boolean): Displays {
  for await (const packet of packets) yield "damaged" in packet ? packet : displayOf(packet.data, screen, hasAlpha);
}

function displayOf(bytes: Uint8Array, screen: Display["screen"], hasAlpha: boolean): Display | Damage {
  const [start, end] = (TIMES.exec(ascii(bytes, 0, AREA_AT)) ?? []).slice(1).map(parseClock);
  if (start === undefined || end === undefined) return { damaged: "the subtitle's times cannot be read" };
  const [width = 0, height = 0, x = 0, y = 0] = [0, 2, 4, 6].map((at) => littleEndian(bytes, AREA_AT + at, 2));
  checkPictureSize(width, height);
  const data = bytes.subarray(ALPHAS_AT + (hasAlpha ? 4 : 0));
  if (width === 0 || height === 0 || data.length === 0) return { damaged: "the subtitle's picture is missing", start };

  const palette = emptyPalette();
  for (let index = 0; index < 4; index++) {
    const [red = 0, green = 0, blue = 0] = bytes.subarray(COLOURS_AT + index * 3);
    setColour(palette, index, [red, green, blue], hasAlpha ? (bytes[ALPHAS_AT + index] ?? 0) : index && 255);
  }
  // The stated start of the second field is wrong in many files, and it follows the first anyway.
  const pixels = { format: "dvd", data, width, height, cropX: 0, cropY: 0 } as const;
  const pictures = [{ x, y, width, height, forced: false, palette, pixels }];
  return { start, end: end > start ? end : start + UNSTATED_SECONDS, screen, pictures, standsAlone: true };
}
