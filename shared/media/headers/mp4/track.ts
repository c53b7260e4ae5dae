import { ascii, bigEndian } from "../../../base/bytes/byte-source.ts";
import { type HeldBox, inside } from "../../containers/box-tree.ts";
import { ROLES } from "../../containers/mp4-roles.ts";
import { rowCount, type Sample, samplesIn } from "../../containers/mp4-samples.ts";
import type { Tags } from "../../info/ffprobe-json.ts";
import { DISPOSITIONS, FLAG_NAMES } from "../../info/media-info.ts";
import { OPENING_PACKETS } from "../../info/video-from-probe.ts";
import { textOf } from "../tag-list.ts";
import { known, sure } from "../unsure.ts";
import { dataAt, expectOnly, isWhole, type Node, nodeAt } from "./tree.ts";

/** `shown` and `decoded` are in seconds, on the film's clock. */
export type Packet = Sample & { shown: number; decoded: number };

export type Track = {
  id: number;
  node: Node;
  table: Node;
  handler: string;
  entry: HeldBox;
  /** Ticks a second. */
  clock: number;
  /** The length of the media, in ticks. */
  ticks: number;
  count: number;
  /** Where it starts and ends on the film's clock, in seconds. */
  start: number;
  end: number;
  /** Only the first ones. */
  packets: Packet[];
  tags: Tags;
  disposition: Record<string, number>;
};

const UNUSUAL = "an unusual track";

/** The clock and the length in a movie's or a track's media header, and where they end. */
export function timingIn(header: Uint8Array): { clock: number; ticks: number; end: number } {
  const [at, width] = header[0] === 1 ? [20, 8] : [12, 4];
  const clock = bigEndian(header, at, 4);
  sure((header[0] ?? 2) <= 1 && clock > 0 && clock < 2 ** 31, "a damaged header");
  return { clock, ticks: bigEndian(header, at + 4, width), end: at + 4 + width };
}

export function readTrack(node: Node, movieClock: number, fileSize: number): Track {
  const [media, table] = [nodeAt(node, "mdia"), known(nodeAt(node, "mdia", "minf", "stbl"), UNUSUAL)];
  expectOnly(node.children, /^(tkhd|edts|tref|mdia|udta|tapt)$/);
  expectOnly(nodeAt(node, "tref")?.children, /^(chap|fall|folw|forc|cdsc|cdep|rndr)$/);
  expectOnly(nodeAt(node, "udta")?.children, /^(name|kind|titl|tagc)$/);
  expectOnly(media?.children, /^(mdhd|hdlr|minf|elng)$/);
  expectOnly(nodeAt(media, "minf")?.children, /^([vsng]mhd|sthd|hdlr|dinf|stbl)$/);
  expectOnly(table.children, /^(stsd|stts|ctts|cslg|stss|stps|sdtp|stsc|stsz|stco|co64|sgpd|sbgp)$/);
  const references = dataAt(media, "minf", "dinf", "dref");
  sure(bigEndian(references, 4, 4) === 1 && bigEndian(references, 16, 4) === 1, "media in another file");
  const descriptions = known(nodeAt(table, "stsd"), UNUSUAL);
  const [entry] = inside(descriptions);
  sure(entry && isWhole(descriptions) && bigEndian(descriptions.data, 4, 4) === 1, "a track in several formats");
  checkTables(table);

  const [header, mdhd, hdlr] = [dataAt(node, "tkhd"), dataAt(media, "mdhd"), dataAt(media, "hdlr")];
  sure(header.length >= 84, UNUSUAL);
  const { clock, ticks, end } = timingIn(mdhd);
  const edit = readEdit(dataAt(node, "edts", "elst"), movieClock);
  const packets = firstPackets(table, fileSize, (time) => edit.start + (time - edit.skipped) / clock);
  const count = bigEndian(dataAt(table, "stsz"), 8, 4);
  sure(packets.length === Math.min(count, OPENING_PACKETS), "a damaged index");
  return {
    id: bigEndian(header, header[0] === 1 ? 20 : 12, 4),
    node,
    table,
    handler: ascii(hdlr, 8, 4),
    entry,
    clock,
    ticks,
    count,
    start: edit.length === undefined ? (packets[0]?.shown ?? 0) : edit.start,
    end: edit.start + Math.min(ticks / clock, edit.length ?? Infinity),
    packets,
    tags: { ...languageTag(bigEndian(mdhd, end, 2)), handler_name: nameOf(node, hdlr) },
    disposition: { default: bigEndian(header, 3, 1) & 1, ...rolesOf(node) },
  };
}

/** Each table must hold the rows that it counts. */
function checkTables(table: Node): void {
  const rowBytes: Record<string, number> = { stts: 8, ctts: 8, stss: 4, stsc: 12, stco: 4, co64: 8, stsz: 4 };
  for (const { type, data, dataStart, end } of table.children) {
    const stated = bigEndian(data, 4, 4);
    const [start, rows] = type === "stsz" ? [12, stated ? 0 : bigEndian(data, 8, 4)] : [8, stated];
    sure(start + rows * (rowBytes[type] ?? 0) <= end - dataStart, "a damaged index");
  }
}

/** A track may start after a pause, and may skip its first ticks. ffmpeg rebuilds one that is edited further. */
function readEdit(list: Uint8Array, movieClock: number): { start: number; skipped: number; length?: number } {
  const width = list[0] === 1 ? 8 : 4;
  const edits = Array.from({ length: Math.min(bigEndian(list, 4, 4), 3) }, (_, row) => {
    const at = 8 + row * (2 * width + 4);
    const isPause = list[at + width] === 0xff;
    return { isPause, length: bigEndian(list, at, width) / movieClock, skipped: bigEndian(list, at + width, width) };
  });
  const pause = edits[0]?.isPause ? edits.shift() : undefined;
  const [edit, further] = edits;
  sure(edit ? !edit.isPause && edit.length > 0 && !further : !pause, "an edited track");
  return { start: pause?.length ?? 0, skipped: edit?.skipped ?? 0, length: edit?.length };
}

function firstPackets(table: Node, fileSize: number, secondsAt: (ticks: number) => number): Packet[] {
  const ctts = dataAt(table, "ctts");
  const packets: Packet[] = [];
  let [row, left] = [-1, 0];
  for (const sample of samplesIn((type) => dataAt(table, type), fileSize)) {
    while (left === 0 && row + 1 < rowCount(ctts, 8)) left = bigEndian(ctts, 8 + ++row * 8, 4);
    const delay = left-- > 0 ? bigEndian(ctts, 12 + row * 8, 4) | 0 : 0;
    const { offset, size, time, duration } = sample;
    sure(offset + size <= fileSize, "a damaged index");
    const packet = { offset, size, time, duration, decoded: secondsAt(time), shown: secondsAt(time + delay) };
    if (packets.push(packet) === OPENING_PACKETS) break;
  }
  return packets;
}

/** Three letters of five bits, or one of the Macintosh's numbers. */
function languageTag(code: number): Tags {
  if (code === 0x7fff) return {};
  if (code === 0) return { language: "eng" };
  sure(code >= 0x400, "a language in QuickTime's numbers");
  return { language: languageIn(code) };
}

export const languageIn = (code: number): string =>
  String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 31)));

function nameOf(node: Node, hdlr: Uint8Array): string {
  const stored = hdlr.subarray(24);
  // QuickTime puts the length first.
  const isCounted = ascii(hdlr, 4, 4) === "mhlr" && stored[0] === stored.length - 1;
  const name = textOf(stored.subarray(isCounted ? 1 : 0));
  // Only newer versions of ffprobe read the other place for a name.
  const other = textOf(dataAt(node, "udta", "name"));
  sure(!other || other === name, "a track with two names");
  return name;
}

function rolesOf(node: Node): Record<string, number> {
  const roles = (nodeAt(node, "udta")?.children ?? []).flatMap(({ type, data }) => {
    sure(type !== "kind" || data.at(-1) === 0, UNUSUAL);
    const [scheme, value = ""] = type === "kind" ? new TextDecoder().decode(data.subarray(4)).split("\0") : [];
    const isDash = scheme?.startsWith("urn:mpeg:dash:role:2011");
    const flags = FLAG_NAMES.filter((flag) => isDash && ROLES[flag] && value.startsWith(ROLES[flag]));
    return flags.map((flag) => [DISPOSITIONS[flag], 1]);
  });
  return Object.fromEntries(roles);
}
