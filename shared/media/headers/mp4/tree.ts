import { type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import type { HeldBox } from "../../containers/box-tree.ts";
import { type Box, readBoxHeader } from "../../containers/mp4.ts";
import { sure } from "../unsure.ts";

/** `data` is only the start of a large box: the first rows of a table, or of a cover. */
export type Node = Box & HeldBox & { children: Node[] };

/** Room for the rows of the first packets in any table, and for any description of a codec. */
const HEAD = 8 * 1024;
const HOLDERS = /^(moov|trak|edts|tref|mdia|minf|dinf|stbl|udta|meta|ilst)$/;
const DEEPEST = 8;

/** The whole tree of boxes under one, without the bulk of its tables. */
export async function readTree(source: ByteSource, box: Box, parent = "", depth = 0): Promise<Node> {
  const node: Node = { ...box, data: new Uint8Array(0), children: [] };
  if (!HOLDERS.test(box.type) && parent !== "ilst") {
    const size = box.end - box.dataStart;
    node.data = await source.read(box.dataStart, /^(free|skip)$/.test(box.type) ? 0 : Math.min(size, HEAD));
    return node;
  }
  // MP4's `meta` starts with a version, and QuickTime's does not.
  const hasVersion = box.type === "meta" && bigEndian(await source.read(box.dataStart, 4), 0, 4) === 0;
  for (let at = box.dataStart + (hasVersion ? 4 : 0); at + 8 <= box.end; ) {
    const child = await readBoxHeader(source, at, box.end);
    sure(child.end >= child.dataStart && child.end <= box.end && depth < DEEPEST, "a damaged header");
    node.children.push(await readTree(source, child, box.type, depth + 1));
    at = child.end;
  }
  return node;
}

export function nodeAt(parent: Node | undefined, ...path: string[]): Node | undefined {
  return path.reduce((node, type) => node?.children.find((each) => each.type === type), parent);
}

export const dataAt = (parent: Node | undefined, ...path: string[]): Uint8Array =>
  nodeAt(parent, ...path)?.data ?? new Uint8Array(0);

export const isWhole = ({ data, dataStart, end }: Node): boolean => data.length === end - dataStart;

export const wholeData = async (source: ByteSource, node: Node): Promise<Uint8Array> =>
  isWhole(node) ? node.data : source.read(node.dataStart, node.end - node.dataStart);

/** ffmpeg heeds most boxes wherever they are, so one that is not expected here, or comes twice, may change any fact. */
export function expectOnly(boxes: readonly { type: string }[] = [], expected: RegExp): void {
  const seen = new Set<string>();
  for (const { type } of boxes) {
    if (/^(free|skip|wide|\0{4})$/.test(type)) continue;
    sure(expected.test(type) && (!seen.has(type) || /^(trak|kind|mdat|sgpd|sbgp)$/.test(type)), `the box "${type}"`);
    seen.add(type);
  }
}
