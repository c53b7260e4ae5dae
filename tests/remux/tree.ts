import { readFileSync, writeFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { expect } from "vitest";

// Reads and writes Matroska with none of playfit's code, to plant what no muxer writes and to check what no judge does.

export const IDS = {
  segment: "18538067",
  seekHead: "114d9b74",
  info: "1549a966",
  tracks: "1654ae6b",
  chapters: "1043a770",
  attachments: "1941a469",
  tags: "1254c367",
  cluster: "1f43b675",
  cues: "1c53bb6b",
  crc: "bf",
  void: "ec",
};
const PARENTS = [
  ...Object.values(IDS).filter((id) => id.length === 8),
  ..."4dbb ae a0 bb b7 7373 63c0 67c8 45b9 b6 8f 61a7".split(" "),
];

function parse(bytes, from, to) {
  const nodes = [];
  for (let start = from; start < to; ) {
    const sizeAt = start + Math.clz32(bytes[start]) - 23;
    const dataStart = sizeAt + Math.clz32(bytes[sizeAt]) - 23;
    const size = bytes
      .subarray(sizeAt + 1, dataStart)
      .reduce((sum, byte) => sum * 256 + byte, bytes[sizeAt] & (0xff >> (dataStart - sizeAt)));
    const [id, end] = [bytes.toString("hex", start, sizeAt), dataStart + size];
    if (end > to) throw new Error(`Element ${id} at ${start} overruns its parent`);
    const children = PARENTS.includes(id) ? parse(bytes, dataStart, end) : undefined;
    nodes.push({ id, start, dataStart, end, data: bytes.subarray(dataStart, end), children });
    start = end;
  }
  return nodes;
}

export function readTree(path) {
  const bytes = readFileSync(path);
  const [head, segment] = parse(bytes, 0, bytes.length);
  return Object.assign(segment, { head });
}

export const all = (node, id, ...deeper) =>
  node.children.filter((child) => child.id === id).flatMap((child) => (deeper.length ? all(child, ...deeper) : child));
export const number = (node, ...path) => all(node, ...path)[0]?.data.reduce((sum, byte) => sum * 256 + byte, 0);
export const text = (node, ...path) => all(node, ...path)[0]?.data.toString();
export const leaf = (id, data) => ({ id, data: Buffer.from(data) });

function serialise({ id, data, children }) {
  const content = children ? Buffer.concat(children.filter((child) => child.id !== IDS.crc).map(serialise)) : data;
  const sum = Buffer.from([0xbf, 0x84, 0, 0, 0, 0]);
  sum.writeUInt32LE(crc32(content), 2);
  const whole = children?.[0]?.id === IDS.crc ? Buffer.concat([sum, content]) : content;
  return Buffer.concat([Buffer.from(`${id}${(0x10000000 + whole.length).toString(16)}`, "hex"), whole]);
}

/** Writes the tree with right sizes and checksums. It has no seek head or cues, so its tags go before the clusters. */
export function writeTree(path, segment) {
  const kept = segment.children.filter(({ id }) => id !== IDS.seekHead && id !== IDS.cues && id !== IDS.tags);
  const children = kept.toSpliced(
    kept.findIndex(({ id }) => id === IDS.cluster),
    0,
    ...all(segment, IDS.tags),
  );
  writeFileSync(path, Buffer.concat([serialise(segment.head), serialise({ id: IDS.segment, children })]));
  return path;
}

/** Every block, with where it is. This reads only tracks whose number takes one byte. */
export function blocksOf(segment) {
  return all(segment, IDS.cluster).flatMap((cluster) =>
    cluster.children
      .filter(({ id }) => id === "a3" || id === "a0")
      .map((node) => {
        const { data } = node.children ? all(node, "a1")[0] : node;
        return {
          node,
          track: data[0] & 0x7f,
          time: number(cluster, "e7") + data.readInt16BE(1),
          isKey: node.children ? all(node, "fb").length === 0 : data[3] >= 0x80,
          lacing: data[3] & 6,
          duration: node.children && number(node, "9b"),
          place: [cluster.start - segment.dataStart, node.start - cluster.dataStart],
        };
      }),
  );
}

const descendants = (node) => [node, ...(node.children ?? []).flatMap(descendants)];

/** The checksums, the seek head, the clusters' positions and the cues are right. */
export function expectRightStructure(segment) {
  const summed = descendants(segment).filter(({ children }) => children?.[0]?.id === IDS.crc);
  expect(summed.filter(({ data }) => data.readUInt32LE(2) !== crc32(data.subarray(6))).map(({ id }) => id)).toEqual([]);

  const position = ({ start }) => start - segment.dataStart;
  const listable = [IDS.info, IDS.tracks, IDS.chapters, IDS.tags, IDS.attachments, IDS.cues];
  expect(
    all(segment, IDS.seekHead, "4dbb").map((seek) => [all(seek, "53ab")[0].data.toString("hex"), number(seek, "53ac")]),
  ).toEqual(segment.children.filter(({ id }) => listable.includes(id)).map((node) => [node.id, position(node)]));

  all(segment, IDS.cluster).forEach((cluster, at, clusters) => {
    if (all(cluster, "a7")[0]) expect(number(cluster, "a7")).toBe(position(cluster));
    if (all(cluster, "ab")[0]) expect(number(cluster, "ab")).toBe(cluster.start - clusters[at - 1].start);
  });

  const types = new Map(all(segment, IDS.tracks, "ae").map((entry) => [number(entry, "d7"), number(entry, "83")]));
  const cues = all(segment, IDS.cues, "bb").map((point) => ({
    time: number(point, "b3"),
    track: number(point, "b7", "f7"),
    place: [number(point, "b7", "f1"), number(point, "b7", "f0")],
    duration: number(point, "b7", "b2"),
  }));
  const wanted = blocksOf(segment)
    .filter(({ track, isKey }) => types.get(track) === 0x11 || (types.get(track) === 1 && isKey))
    .map(({ time, track, place, duration }) => ({
      time,
      track,
      place,
      duration: types.get(track) === 1 ? undefined : duration,
    }));
  expect(cues).toEqual(wanted.sort((a, b) => a.time - b.time));
}
