import { ascii } from "../../../base/bytes/byte-source.ts";
import { ID } from "../../containers/matroska.ts";
import type { SideData } from "../../info/ffprobe-json.ts";
import { dolbyVisionIn, lightData, masteringData } from "../picture/coded.ts";
import type { PictureCodec, StatedPicture } from "../picture/describe.ts";
import { known, sure } from "../unsure.ts";
import type { Fields } from "./fields.ts";

const VIDEO = {
  width: 0xb0,
  height: 0xba,
  shownWidth: 0x54b0,
  shownHeight: 0x54ba,
  shownUnit: 0x54b2,
  interlaced: 0x9a,
  fieldOrder: 0x9d,
  colour: 0x55b0,
  projection: 0x7670,
  /** 3D, transparency and the four margins of a crop. */
  special: [0x53b8, 0x53c0, 0x54aa, 0x54bb, 0x54cc, 0x54dd],
};
const COLOUR = { matrix: 0x55b1, range: 0x55b9, transfer: 0x55ba, content: 0x55bc, average: 0x55bd, mastering: 0x55d0 };
const MASTERING = { firstCorner: 0x55d1, max: 0x55d9, min: 0x55da };
const MAPPING = { type: 0x41e7, data: 0x41ed };
const UNKNOWN_UNIT = 4;

export function statedPicture(entry: Fields, codec: PictureCodec): StatedPicture {
  const video = entry.child(ID.video);
  sure(
    !video.has(VIDEO.projection) && !VIDEO.special.some((id) => video.number(id)),
    "a picture that is 3D, 360°, turned, cropped or transparent",
  );
  const [width, height] = [video.number(VIDEO.width) ?? 0, video.number(VIDEO.height) ?? 0];
  const [across, down] = [video.number(VIDEO.shownWidth) ?? width, video.number(VIDEO.shownHeight) ?? height];
  const hasAspect = (video.number(VIDEO.shownUnit) ?? 0) < UNKNOWN_UNIT && across > 0 && down > 0;
  const colour = video.child(VIDEO.colour);
  return {
    codec,
    record: entry.data(ID.codecPrivate) ?? new Uint8Array(0),
    width,
    height,
    aspect: hasAspect ? `${height * across}:${width * down}` : undefined,
    rate: nearestFraction(1e9, known(entry.number(ID.defaultDuration) || undefined, "a picture without a frame rate")),
    interlaced: isInterlaced(video),
    colours: {
      fullRange: [undefined, false, true][colour.number(COLOUR.range) ?? 0],
      transfer: colour.number(COLOUR.transfer),
      matrix: colour.number(COLOUR.matrix),
    },
    sideData: [...lightAndMastering(colour), ...entry.all(ID.blockAdditionMapping).flatMap(mappedData)],
  };
}

function isInterlaced(video: Fields): boolean | undefined {
  const [flag, order = 2] = [video.number(VIDEO.interlaced), video.number(VIDEO.fieldOrder)];
  if (flag === 2 || (flag === 1 && order === 0)) return false;
  return flag === 1 && [1, 6, 9, 14].includes(order) ? true : undefined;
}

function lightAndMastering(colour: Fields): SideData[] {
  const [content, average] = [colour.number(COLOUR.content), colour.number(COLOUR.average)];
  const display = colour.child(COLOUR.mastering);
  const corners = Array.from({ length: 8 }, (_, at) => display.float(MASTERING.firstCorner + at) ?? 0);
  const [max = 0, min = -1] = [display.float(MASTERING.max), display.float(MASTERING.min)];
  const isWhole = corners.every((value) => value > 0) && min >= 0 && max > min;
  return [
    ...(content && average ? [lightData(content, average)] : []),
    ...(isWhole ? [masteringData(corners, max, min)] : []),
  ];
}

function mappedData(mapping: Fields): SideData[] {
  const type = ascii(mapping.data(MAPPING.type) ?? new Uint8Array(0), 0, 8);
  // Dolby Vision's second layer, of which ffprobe says nothing.
  if (type === "hvcE") return [];
  const record = mapping.data(MAPPING.data);
  sure(/^dv[cv]C$/.test(type) && record && record.length >= 4, "more data beside the picture");
  return [dolbyVisionIn(record)];
}

const LARGEST_TERM = 30_000;

/** The fraction that ffmpeg makes of a frame's length: the nearest one with small terms, by continued fractions. */
function nearestFraction(top: number, bottom: number): [number, number] {
  let [before, best]: [[number, number], [number, number]] = [
    [0, 1],
    [1, 0],
  ];
  for (let [over, under] = [top, bottom]; under > 0; [over, under] = [under, over % under]) {
    const whole = Math.floor(over / under);
    const room = Math.floor(Math.min((LARGEST_TERM - before[0]) / best[0], (LARGEST_TERM - before[1]) / best[1]));
    const step = Math.min(whole, room);
    const next: [number, number] = [step * best[0] + before[0], step * best[1] + before[1]];
    if (step < whole) return under * (2 * step * best[1] + before[1]) > over * best[1] ? next : best;
    [before, best] = [best, next];
  }
  return best;
}
