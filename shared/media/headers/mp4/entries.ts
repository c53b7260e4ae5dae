import { joinBytes } from "../../../base/bytes/build.ts";
import { ascii, bigEndian } from "../../../base/bytes/byte-source.ts";
import { type HeldBox, inside } from "../../containers/box-tree.ts";
import type { SideData } from "../../info/ffprobe-json.ts";
import { type Colours, dolbyVisionIn, lightIn, masteringIn } from "../picture/coded.ts";
import type { PictureCodec, StatedPicture } from "../picture/describe.ts";
import type { StatedSound } from "../sound/describe.ts";
import { known, sure } from "../unsure.ts";
import { expectOnly } from "./tree.ts";

// What a track's sample entry says.

const PICTURES: [RegExp, PictureCodec, string][] = [
  [/^avc[13]$/, "h264", "avcC"],
  [/^(hvc1|hev1|dvh1|dvhe)$/, "hevc", "hvcC"],
  [/^av01$/, "av1", "av1C"],
  [/^vp09$/, "vp9", "vpcC"],
];

const dataOf = (boxes: readonly HeldBox[], type: string): Uint8Array | undefined =>
  boxes.find((each) => each.type === type)?.data;

export function statedPicture(entry: HeldBox): Omit<StatedPicture, "rate"> {
  const [, codec, recordType] = known(
    PICTURES.find(([types]) => types.test(entry.type)),
    `a track in ${entry.type}`,
  );
  const boxes = inside(entry);
  expectOnly(boxes, new RegExp(`^(${recordType}|dv[cv]C|colr|pasp|btrt|clap|fiel|mdcv|clli|amve|chrm|uuid)$`));
  const record = known(dataOf(boxes, recordType), "a picture without its description");
  const [aspect, fields] = [dataOf(boxes, "pasp"), dataOf(boxes, "fiel")];
  sure(!fields || fields[0] === 1 || (fields[0] === 2 && [1, 6, 9, 14].includes(fields[1] ?? 0)), "unusual fields");
  const [across, down] = aspect ? [bigEndian(aspect, 0, 4), bigEndian(aspect, 4, 4)] : [];
  return {
    codec,
    record,
    width: bigEndian(entry.data, 24, 2),
    height: bigEndian(entry.data, 26, 2),
    aspect: across && down ? `${across}:${down}` : undefined,
    interlaced: fields && fields[0] === 2,
    colours: coloursIn(dataOf(boxes, "colr")) ?? (codec === "vp9" ? vp9Colours(record) : {}),
    sideData: boxes.flatMap(sideDataIn),
  };
}

function coloursIn(colr: Uint8Array | undefined): Colours | undefined {
  const kind = colr && ascii(colr, 0, 4);
  if (!colr || (kind !== "nclx" && kind !== "nclc")) return undefined;
  const fullRange = kind === "nclx" ? bigEndian(colr, 10, 1) >= 0x80 : undefined;
  return { fullRange, transfer: bigEndian(colr, 6, 2), matrix: bigEndian(colr, 8, 2) };
}

const vp9Colours = (record: Uint8Array): Colours =>
  record[0] === 1 ? { fullRange: bigEndian(record, 6, 1) % 2 === 1, transfer: record[8], matrix: record[9] } : {};

function sideDataIn({ type, data }: HeldBox): SideData[] {
  if (type === "mdcv") return [masteringIn(data)];
  if (type === "clli") return [lightIn(data)];
  return /^dv[cv]C$/.test(type) ? [dolbyVisionIn(data)] : [];
}

/** The sound's codec by the object type of MPEG-4's descriptor. */
const OBJECT_TYPES: Record<number, string> = { 64: "aac", 103: "aac", 105: "mp3", 107: "mp3" };

export function statedSound(entry: HeldBox): StatedSound {
  const outer = inside(entry);
  const boxes = [...outer, ...inside(outer.find(({ type }) => type === "wave"))];
  sure(/^(mp4a|ac-3|ec-3|Opus|fLaC)$/.test(entry.type), `a track in ${entry.type}`);
  expectOnly(boxes, /^(esds|dac3|dec3|dOps|dfLa|wave|frma|mp4a|ac-3|ec-3|chan|btrt)$/);
  const stated = { rate: bigEndian(entry.data, 24, 2), channels: bigEndian(entry.data, 16, 2) };
  const record = (type: string): Uint8Array => known(dataOf(boxes, type), "sound without its description");
  // Opus's and FLAC's are put as Matroska has them.
  if (entry.type === "Opus") return { ...stated, codec: "opus", record: joinBytes(["OpusHead", record("dOps")]) };
  if (entry.type === "fLaC")
    return { ...stated, codec: "flac", record: joinBytes(["fLaC", record("dfLa").subarray(4, 42)]) };
  if (entry.type === "mp4a") return { ...stated, ...readDescriptor(record("esds")) };
  return { ...stated, codec: entry.type === "ac-3" ? "ac3" : "eac3", record: new Uint8Array(0) };
}

/** ISO/IEC 14496-1, 7.2.6: a stream's descriptor holds the decoder's, which holds the codec's own. */
function readDescriptor(esds: Uint8Array): Pick<StatedSound, "codec" | "record" | "bitrate"> {
  const open = (bytes: Uint8Array, tag: number): Uint8Array | undefined => {
    let [at, length] = [1, 0];
    do length = length * 128 + ((bytes[at] ?? 0) & 0x7f);
    while ((bytes[at++] ?? 0) & 0x80 && at < 5);
    return bytes[0] === tag ? bytes.subarray(at, at + length) : undefined;
  };
  const stream = open(esds.subarray(4), 3);
  const decoder = known(stream && (stream[2] ?? 0) < 0x20 ? open(stream.subarray(3), 4) : undefined, "unusual sound");
  return {
    codec: known(OBJECT_TYPES[decoder[0] ?? 0], "a rare kind of sound"),
    record: open(decoder.subarray(13), 5) ?? new Uint8Array(0),
    bitrate: bigEndian(decoder, 9, 4),
  };
}

/** The average that the writer has put in the entry, which may be a mere guess. */
export function statedBitrate(entry: HeldBox): number | undefined {
  const btrt = dataOf(inside(entry), "btrt");
  return btrt && bigEndian(btrt, 8, 4);
}
