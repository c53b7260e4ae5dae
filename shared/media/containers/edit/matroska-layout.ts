import { sumBy } from "es-toolkit";
import { bigEndianBytes, joinBytes } from "../../../base/bytes/build.ts";
import type { ByteSource, Patch } from "../../../base/bytes/byte-source.ts";
import type { FileEdit } from "../../../base/bytes/file-edit.ts";
import type { Element } from "../ebml.ts";
import {
  dataLike,
  element,
  elementHead,
  idBytes,
  numberElement,
  partsOf,
  SMALLEST_VOID,
  sizeWidth,
  voidElement,
  widthOf,
  withChildren,
} from "../ebml-writer.ts";
import { ID } from "../matroska.ts";
import { sameBytes } from "../packet.ts";
import { UnusualFile, unlessUnusual } from "../unusual.ts";
import { arrange, differences, type Room } from "./arrange.ts";
import { type Outline, type Placed, readOutline, seekOf } from "./matroska-outline.ts";

// The header's elements and the voids between them form rooms, which clusters, cues and attachments wall in. Elements
// slide within their room. Where one is too small, its tags and then its chapters move to the end of the file. The
// segment's facts and its tracks never move behind the clusters, where ExoPlayer shows nothing or cannot seek.
// https://github.com/androidx/media/issues/3250

/** For some of Info, Tracks, Tags and Chapters, the data of all such elements. Empty data leaves one out. */
export type Sections = ReadonlyMap<number, readonly Uint8Array[]>;

/** `width` is that of its size. */
type Item = { id: number; data: Uint8Array; old?: Placed; start: number; width: number };
type FilledRoom = Room & { items: Item[]; oldEnd: number; oldCount: number };

/** A larger void is left alone, so that little is read and written. */
const LARGEST_VOID = 1024 * 1024;
const MOST_ROUNDS = 16;
const WIDEST_SIZE = 8;

const oldWidth = ({ id, start, dataStart }: Element): number => dataStart - start - idBytes(id).length;
const lengthOf = ({ id, width, data }: Item): number => idBytes(id).length + width + data.length;
const isChanged = ({ old, data }: Item): boolean => !old?.data || !sameBytes(old.data, data);

/** The edit that gives a Matroska file these elements, or nothing if there is no room or the file is unusual. */
export const replaceSections = (source: ByteSource, sections: Sections): Promise<FileEdit | undefined> =>
  unlessUnusual(async () => placeSections(source, await readOutline(source), sections));

export async function placeSections(source: ByteSource, outline: Outline, sections: Sections): Promise<FileEdit> {
  const rooms = roomsOf(outline, sections, source.size);
  settle(rooms, outline);
  const last = rooms.find(({ grows }) => grows);
  if (last?.end === source.size && rooms.some(isDisturbed)) last.end += SMALLEST_VOID;
  const patches: Patch[] = [];
  const size = Math.max(source.size, ...rooms.map(({ end }) => end));
  if (size > source.size) patches.push(...(await segmentSizePatches(source, outline.segment, size)));
  for (const room of rooms.filter(isDisturbed)) {
    const old = await source.read(room.start, room.oldEnd - room.start);
    patches.push(...differences(room.start, old, bytesOf(room)));
  }
  return { patches, size };
}

function roomsOf(outline: Outline, sections: Sections, fileSize: number): FilledRoom[] {
  const left = new Map([...sections].map(([id, all]) => [id, [...all]]));
  const rooms: FilledRoom[] = [];
  const roomFrom = (start: number): FilledRoom => {
    const last = rooms.at(-1);
    if (last?.end === start) return last;
    const room = { start, end: start, oldEnd: start, oldCount: 0, grows: false, items: [] };
    rooms.push(room);
    return room;
  };
  const first = roomFrom(outline.segment.dataStart);
  for (const old of outline.elements) {
    if (!old.data && (old.id !== ID.void || old.end - old.start > LARGEST_VOID)) continue;
    const room = roomFrom(old.start);
    room.end = room.oldEnd = old.end;
    if (!old.data) continue;
    room.oldCount++;
    const data = left.has(old.id) ? left.get(old.id)?.shift() : old.data;
    if (data?.length) room.items.push({ id: old.id, data, old, start: old.start, width: 0 });
  }
  for (const [id, all] of left) {
    for (const data of all) if (data.length > 0) first.items.push({ id, data, start: first.end, width: 0 });
  }
  // Only behind an element that is known to be whole: a cluster that was cut short would swallow what is added.
  if (outline.elements.at(-1)?.end === fileSize) roomFrom(fileSize).grows = true;
  return rooms;
}

/** Moving an element changes a seek head, whose length may move elements again. */
function settle(rooms: FilledRoom[], outline: Outline): void {
  const items = rooms.flatMap((room) => room.items);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    mendSeekHeads(items, outline);
    const before = items.map(({ start }) => start);
    const tight = rooms.find((room) => !fill(room));
    if (tight) evict(tight, rooms, outline);
    else if (items.every(({ start }, at) => start === before[at])) return;
  }
  throw new UnusualFile("The header's elements find no places");
}

function fill(room: FilledRoom): boolean {
  for (const item of room.items) item.width = Math.max(sizeWidth(item.data.length), item.old ? oldWidth(item.old) : 1);
  const last = room.items.at(-1);
  // No void is one byte long, so a size takes that byte, or gives one more.
  if (last && room.oldEnd - room.start - sumBy(room.items, lengthOf) === 1)
    last.width += last.width < WIDEST_SIZE ? 1 : -1;
  const blocks = room.items.map((item) => ({ length: lengthOf(item), home: item.old?.start, weight: lengthOf(item) }));
  const placed = arrange(blocks, { ...room, end: room.oldEnd }, SMALLEST_VOID);
  if (!placed) return false;
  room.end = placed.end;
  for (const [at, item] of room.items.entries()) item.start = placed.starts[at] ?? item.start;
  return true;
}

function evict(room: FilledRoom, rooms: readonly FilledRoom[], { clustersStart }: Outline): void {
  const movable = [ID.tags, ID.chapters, ...(room.start > clustersStart ? [ID.tracks, ID.info] : [])];
  const [item] = movable.flatMap((id) => room.items.findLast((each) => each.id === id) ?? []);
  const end = rooms.find(({ grows }) => grows);
  if (!item || !end) throw new UnusualFile("The header has no room");
  room.items.splice(room.items.indexOf(item), 1);
  end.items.push(item);
  item.start = end.end;
}

function mendSeekHeads(items: readonly Item[], { segment, elements, listed, clustersStart }: Outline): void {
  const heads = items.filter(({ id }) => id === ID.seekHead);
  const unlisted = items.filter((item) => {
    if (item.old && listed.has(item.old.start)) return false;
    const wasInFront = (item.old?.start ?? 0) < clustersStart;
    return item.start > clustersStart && item.id !== ID.seekHead && (wasInFront || isChanged(item));
  });
  if (unlisted.length > 0 && (heads[0]?.start ?? Infinity) > clustersStart) {
    throw new UnusualFile("No seek head could lead to the end of the file");
  }
  for (const head of heads) {
    const old = head.old?.data ?? head.data;
    const parts = partsOf(old);
    const entries = parts.map((part) => {
      const seek = seekOf(part);
      const target = seek && elements.find(({ start }) => start === segment.dataStart + seek.position);
      if (!seek || !target?.data) return part.bytes;
      const start = items.find((item) => item.old === target)?.start;
      if (start === target.start) return part.bytes;
      if (start === undefined) return [];
      const position = start - segment.dataStart;
      const bytes = bigEndianBytes(position, Math.max(seek.width, widthOf(position)));
      return element(ID.seek, withChildren(part.data, new Map([[ID.seekPosition, bytes]])));
    });
    for (const { id, start } of head === heads[0] ? unlisted : []) {
      entries.push(
        element(ID.seek, element(ID.seekId, idBytes(id)), numberElement(ID.seekPosition, start - segment.dataStart)),
      );
    }
    head.data = entries.every((entry, at) => entry === parts[at]?.bytes) ? old : dataLike(old, entries);
  }
}

const isDisturbed = ({ items, oldCount, end, oldEnd }: FilledRoom): boolean =>
  end !== oldEnd ||
  items.length !== oldCount ||
  items.some((item) => isChanged(item) || item.start !== item.old?.start);

/** The voids are zeros, so nothing of an old text is left in them. */
function bytesOf(room: FilledRoom): Uint8Array {
  const gap = (length: number): Uint8Array[] => (length > 0 ? [voidElement(length)] : []);
  let end = room.start;
  const parts = room.items.flatMap((item) => {
    const before = gap(item.start - end);
    end = item.start + lengthOf(item);
    return [...before, elementHead(item.id, item.data.length, item.width), item.data];
  });
  return joinBytes([...parts, ...gap(room.end - end)]);
}

async function segmentSizePatches(source: ByteSource, segment: Element, end: number): Promise<Patch[]> {
  const [size, width] = [end - segment.dataStart, oldWidth(segment)];
  if (sizeWidth(size) > width) throw new UnusualFile("The segment's size has no room to grow");
  const head = elementHead(ID.segment, size, width);
  return differences(segment.start, await source.read(segment.start, head.length), head);
}
