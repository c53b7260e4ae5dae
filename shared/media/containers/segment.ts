import { partition } from "es-toolkit";
import { joinBytes } from "../../base/bytes/build.ts";
import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { toHex } from "../../base/bytes/hex.ts";
import { children, elementAt } from "./ebml.ts";
import { element, numberElement, numberOf, type Part, partsOf, partWith } from "./ebml-writer.ts";
import { ID, openMatroska, sectionAt } from "./matroska.ts";
import { UnusualFile } from "./unusual.ts";

// What a Matroska file says of itself as a whole, and what other files know it by.

/** Its UID, the UIDs and names of the segments before and after it, its family, and how a menu's commands name it. */
const TIE_IDS = [ID.segmentUid, ID.previousUid, 0x3c83ab, ID.nextUid, 0x3e83bb, 0x4444, 0x6924];
const CHAPTER = { start: 0x91, end: 0x92, segmentUid: 0x6e67 };
export const DEEPEST_CHAPTER = 32;
const NANOSECONDS = 1e9;

/** The data of each section, which is empty where the file has none. Players ignore its checksum, so that is left out. */
export type Segment = Record<"info" | "tracks" | "chapters", Uint8Array> & { tags: Uint8Array[] };

export async function readSegment(source: ByteSource): Promise<Segment> {
  const file = await openMatroska(source);
  const data = async (id: number, place = file?.places.get(id)): Promise<Uint8Array> => {
    const bytes = (await sectionAt(source, place, id))?.bytes ?? new Uint8Array();
    return bytes[0] === ID.crc ? bytes.subarray(elementAt(bytes, 0)?.end) : bytes;
  };
  const tags = await Promise.all([...(file?.tagPlaces ?? [])].map((place) => data(ID.tags, place)));
  return { info: await data(ID.info), tracks: await data(ID.tracks), chapters: await data(ID.chapters), tags };
}

/** The elements by which files find each other. Damage after them does not hide them. */
export function tiesOf(info: Uint8Array): Part[] {
  return children(info)
    .filter(({ id }) => TIE_IDS.includes(id))
    .map(({ id, start, dataStart, end }) => ({
      id,
      bytes: info.subarray(start, end),
      data: info.subarray(dataStart, end),
    }));
}

/** A UID of the segment's own or of a neighbour, in hexadecimal. */
export function tieIn(ties: readonly Part[], id: number): string | undefined {
  const tie = partWith(ties, id);
  return tie && toHex(tie.data);
}

export const partOf = (id: number, data: Uint8Array): Part => ({ id, data, bytes: element(id, data) });

/** The parts with `others` in place of those of their kinds. */
export function withParts(parts: readonly Part[], others: readonly Part[]): Part[] {
  return [...parts.filter(({ id }) => !partWith(others, id)), ...others];
}

export const bytesOfParts = (parts: readonly Part[]): Uint8Array => joinBytes(parts.map(({ bytes }) => bytes));

/**
 * All editions, for a file whose clock is `seconds` earlier and whose tracks have new UIDs. A chapter that plays from
 * another segment keeps its times, which are by that one's clock. Damage throws `UnusualFile`.
 */
export function movedChapters(data: Uint8Array, seconds: number, depth = 0): Uint8Array {
  if (depth > DEEPEST_CHAPTER) throw new UnusualFile("The chapters are nested too deeply");
  const parts = partsOf(data);
  const shift = partWith(parts, CHAPTER.segmentUid) ? 0 : seconds;
  return joinBytes(
    parts.map((part) => {
      const { id } = part;
      if (id === ID.edition || id === ID.chapter) return element(id, movedChapters(part.data, shift, depth + 1));
      if (id === ID.chapterTracks) return [];
      if (shift === 0 || (id !== CHAPTER.start && id !== CHAPTER.end)) return part.bytes;
      return numberElement(id, Math.max(Math.round((numberOf(part) ?? 0) - shift * NANOSECONDS), 0));
    }),
  );
}

export const targetsOf = (tag: Uint8Array): Uint8Array =>
  partWith(partsOf(tag), ID.tagTargets)?.data ?? new Uint8Array();

const namesAny = ({ data }: Part, ...kinds: number[]): boolean =>
  partsOf(targetsOf(data)).some((target) => kinds.includes(target.id) && numberOf(target));

/** The tags of the file, its editions and its chapters, and apart from them those of its tracks and attachments. */
export function tagsBySubject(tags: readonly Uint8Array[]): Record<"ofSegment" | "ofStreams", Uint8Array> {
  const all = tags.flatMap((each) => partsOf(each));
  const [ofStreams, ofSegment] = partition(all, (tag) => namesAny(tag, ID.tagTrackUid, ID.tagAttachmentUid));
  return { ofSegment: bytesOfParts(ofSegment), ofStreams: bytesOfParts(ofStreams) };
}

/** Other chapters may have the old ones' UIDs, and would be titled by these tags. */
export const withoutChapterTags = (tags: Uint8Array): Uint8Array =>
  bytesOfParts(partsOf(tags).filter((tag) => !namesAny(tag, ID.tagEditionUid, ID.tagChapterUid)));

/** The UIDs of the other segments that it plays before, after or from. */
export function linkedUids({ info, chapters }: Segment): string[] {
  const linked = [ID.previousUid, ID.nextUid].flatMap((id) => tieIn(tiesOf(info), id) ?? []);
  const open = children(chapters);
  for (const { id, dataStart, end, start } of open) {
    if (id === CHAPTER.segmentUid) linked.push(toHex(chapters.subarray(dataStart, end)));
    if (id !== ID.edition && id !== ID.chapter) continue;
    for (const inner of children(chapters, { id, start, dataStart, end })) open.push(inner);
  }
  return linked;
}

export const readUid = async (source: ByteSource): Promise<string | undefined> =>
  tieIn(tiesOf((await readSegment(source)).info), ID.segmentUid);
