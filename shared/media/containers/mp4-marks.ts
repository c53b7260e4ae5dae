import { bigEndianBytes } from "../../base/bytes/build.ts";
import { ascii, type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { fromHex, toHex } from "../../base/bytes/hex.ts";
import { box, boxBytes, changed, childBox, ENTRY_PATH, type HeldBox, inside } from "./box-tree.ts";
import { buffered } from "./buffered-source.ts";
import { type Box, findBoxes } from "./mp4.ts";
import { boxData } from "./mp4-samples.ts";
import {
  hasMarks,
  LARGEST_MARK,
  MP4_BOXES,
  MP4_LAYOUTS,
  type PictureMarks,
  PROJECTIONS,
  type Projection,
} from "./picture-marks.ts";

export type Mp4Track = { id: number; marks?: PictureMarks; namesAtmos?: boolean };

const SPHERICAL_UUID = "ffcc8263f8554a938814587a02521fdd";
const DEGREE = 65_536;

/** What the header says of each track and ffprobe does not, or not exactly. */
export async function readMp4Tracks(file: ByteSource, movie: Box): Promise<Mp4Track[]> {
  const source = buffered(file, 2048);
  const tracks: Mp4Track[] = [];
  for (const track of await findBoxes(source, movie, "trak")) {
    const header = await boxData(source, track, "tkhd");
    const id = bigEndian(header, header[0] === 1 ? 20 : 12, 4);
    const isPicture = ascii(await boxData(source, track, "mdia", "hdlr"), 8, 4) === "vide";
    const [entry] = inside(box("stsd", await boxData(source, track, "mdia", "minf", "stbl", "stsd")));
    if (entry?.type === "ec-3") tracks.push({ id, namesAtmos: namesAtmos(entry) });
    if (!isPicture || !entry) continue;
    const marks = marksIn([...inside(entry), box("uuid", await boxData(source, track, "uuid"))]);
    if (hasMarks(marks)) tracks.push({ id, marks });
  }
  return tracks;
}

function isCarried({ type, data }: HeldBox): boolean {
  if (type === "colr") return /^(prof|rICC)$/.test(ascii(data, 0, 4));
  return type === "uuid" ? toHex(data.subarray(0, 16)) === SPHERICAL_UUID : type in MP4_BOXES;
}

const held = ({ data }: HeldBox): string | undefined => (data.length <= LARGEST_MARK ? toHex(data) : undefined);

function marksIn(boxes: HeldBox[]): PictureMarks {
  const named = (type: string): HeldBox | undefined => boxes.find((each) => each.type === type);
  const carried = boxes.filter(isCarried).map((each) => [each.type, held(each) ?? null]);
  return {
    stereo: MP4_LAYOUTS[named("st3d")?.data[4] ?? -1],
    stereoInPackets: named("mvcC") || named("lhvC") ? "block_lr" : undefined,
    projection: projectionIn(childBox(named("sv3d"), "proj")),
    boxes: carried.length > 0 ? Object.fromEntries(carried) : undefined,
  };
}

function projectionIn(parent: HeldBox | undefined): Projection | undefined {
  const kind = PROJECTIONS.find((type) => childBox(parent, type));
  const [shape, header] = [kind && childBox(parent, kind), childBox(parent, "prhd")?.data ?? new Uint8Array()];
  const pose = [4, 8, 12].map((at) => (bigEndian(header, at, 4) | 0) / DEGREE);
  return kind && shape && { kind, pose, data: held(shape) };
}

/** The track with these marks in place of those that ffmpeg wrote, which differ from one version to the next. */
export function withMp4Marks(track: HeldBox, { stereo, projection, boxes = {} }: PictureMarks): HeldBox {
  const carried = Object.entries(boxes).map(([type, data]) => box(type, fromHex(data ?? "")));
  const added = [
    ...(stereo ? [box("st3d", [0, 0, 0, 0, MP4_LAYOUTS.indexOf(stereo)])] : []),
    ...(projection ? [sphericalBox(projection)] : []),
    // ffmpeg 7.1 cannot open a file in which Apple's mark comes before those two.
    ...carried.filter(({ type }) => type !== "uuid"),
  ];
  const marked = changed(track, ENTRY_PATH, (written) => {
    const others = written.filter((each) => !isCarried(each) && !/^s[tv]3d$/.test(each.type));
    // They belong after the codec's configuration, and before the optional boxes.
    const optional = others.findIndex(({ type }) => /^(clap|pasp|btrt)$/.test(type));
    return others.toSpliced(optional < 0 ? others.length : optional, 0, ...added);
  });
  return changed(marked, [], (written) => [...written, ...carried.filter(({ type }) => type === "uuid")]);
}

function sphericalBox({ kind, pose, data = "" }: Projection): HeldBox {
  const header = box("prhd", [0, 0, 0, 0], ...pose.map((angle) => bigEndianBytes(Math.round(angle * DEGREE))));
  const shape = box("proj", boxBytes([header, box(kind, fromHex(data))]));
  return box("sv3d", boxBytes([box("svhd", [0, 0, 0, 0], "playfit\0"), shape]));
}

/** Where the description of E-AC-3's substreams ends, and the Atmos extension of ETSI TS 103 420 starts. */
function substreamsEnd(dec3: Uint8Array): number {
  let end = 2;
  for (let left = (dec3[1] ?? 0) & 7; left >= 0; left--) end += (dec3[end + 2] ?? 0) & 0x1e ? 4 : 3;
  return end;
}

function namesAtmos(entry: HeldBox): boolean {
  const dec3 = (childBox(entry, "dec3") ?? childBox(childBox(entry, "wave"), "dec3"))?.data ?? new Uint8Array();
  return dec3.length >= substreamsEnd(dec3) + 2 && dec3[substreamsEnd(dec3)] === 1;
}

/** Apple's players give plain 5.1 unless the header says Atmos. */
export function withAtmosMark(track: HeldBox, complexity: number): HeldBox {
  const mark = (boxes: HeldBox[]): HeldBox[] =>
    boxes.map((each) => {
      if (each.type === "wave") return changed(each, [], mark);
      if (each.type !== "dec3") return each;
      // ffmpeg 7.1 writes two reserved bits too many before the count of dependent substreams.
      const isLate = each.data[4] === 0 && ((each.data[5] ?? 0) & 0x80) !== 0;
      const mended = isLate
        ? box("dec3", each.data.subarray(0, 4), bigEndianBytes(bigEndian(each.data, 4, 3) >> 6, 2))
        : each;
      return box("dec3", mended.data.subarray(0, substreamsEnd(mended.data)), [1, complexity]);
    });
  return changed(track, ENTRY_PATH, mark);
}
