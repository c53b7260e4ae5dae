import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { child, children, type Element, numberIn, readElement, textIn } from "./ebml.ts";

export const ID = {
  ebml: 0x1a45dfa3,
  docType: 0x4282,
  segment: 0x18538067,
  seekHead: 0x114d9b74,
  seek: 0x4dbb,
  seekId: 0x53ab,
  seekPosition: 0x53ac,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  trackType: 0x83,
  codecId: 0x86,
  language: 0x22b59c,
  languageBcp47: 0x22b59d,
  blockAdditionMapping: 0x41e4,
  cluster: 0x1f43b675,
  edition: 0x45b9,
  editionOrdered: 0x45dd,
  chapter: 0xb6,
  chapterTracks: 0x8f,
  video: 0xe0,
  void: 0xec,
  crc: 0xbf,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  title: 0x7ba9,
  writingApp: 0x5741,
  duration: 0x4489,
  segmentUid: 0x73a4,
  previousUid: 0x3cb923,
  nextUid: 0x3eb923,
  trackNumber: 0xd7,
  trackUid: 0x73c5,
  name: 0x536e,
  flagDefault: 0x88,
  flagForced: 0x55aa,
  codecPrivate: 0x63a2,
  codecDelay: 0x56aa,
  defaultDuration: 0x23e383,
  audio: 0xe1,
  contentEncoding: 0x6240,
  referenceBlock: 0xfb,
  muxingApp: 0x4d80,
  contentEncodings: 0x6d80,
  contentEncodingOrder: 0x5031,
  contentEncodingScope: 0x5032,
  contentEncodingType: 0x5033,
  contentCompression: 0x5034,
  compressionAlgorithm: 0x4254,
  compressionSettings: 0x4255,
  clusterTimestamp: 0xe7,
  clusterPosition: 0xa7,
  previousSize: 0xab,
  silentTracks: 0x5854,
  simpleBlock: 0xa3,
  blockGroup: 0xa0,
  block: 0xa1,
  blockDuration: 0x9b,
  cues: 0x1c53bb6b,
  cueTrackPositions: 0xb7,
  cueTrack: 0xf7,
  cueClusterPosition: 0xf1,
  cueRelativePosition: 0xf0,
  chapters: 0x1043a770,
  attachments: 0x1941a469,
  attachedFile: 0x61a7,
  fileName: 0x466e,
  fileMimeType: 0x4660,
  fileDescription: 0x467e,
  fileData: 0x465c,
  tags: 0x1254c367,
  tag: 0x7373,
  tagTargets: 0x63c0,
  tagTrackUid: 0x63c5,
  tagEditionUid: 0x63c9,
  tagChapterUid: 0x63c4,
  tagAttachmentUid: 0x63c6,
  tagTargetType: 0x63ca,
  simpleTag: 0x67c8,
  tagName: 0x45a3,
  tagString: 0x4487,
  tagLanguage: 0x447a,
  tagDefault: 0x4484,
} as const;

/** What a tag can be about besides the file: a track, a chapter or an attachment. */
export const TARGET_UIDS: readonly number[] = [ID.tagTrackUid, ID.tagChapterUid, ID.tagAttachmentUid];

/** The data of a top-level element, and where in the file it starts. */
export type Section = { bytes: Uint8Array; offset: number };

export type Matroska = {
  docType: string;
  segment: Element;
  /** Where each top-level element starts, by its id. */
  places: Map<number, number>;
  /** Tags alone may stand in several places. */
  tagPlaces: Set<number>;
  /** The header is not found in one piece, or has a part twice, so that another reader may see another. */
  isAmbiguous?: boolean;
};

const LARGEST_SECTION = 64 * 1024 * 1024;
const MOST_HEADER_ELEMENTS = 256;
const MOST_TAG_PLACES = 8;
export const HEADER_PARTS: number[] = [ID.info, ID.tracks, ID.chapters, ID.attachments, ID.tags];
const STREAM_TRACK_TYPES = [1, 2, 0x11, 0x21];

export async function openMatroska(source: ByteSource): Promise<Matroska | undefined> {
  const header = await readElement(source, 0);
  if (header?.id !== ID.ebml || header.end > 1024) return undefined;
  const bytes = await source.read(0, header.end);
  const segment = await readElement(source, header.end);
  if (segment?.id !== ID.segment) return undefined;

  const docType = textIn(bytes, child(bytes, header, ID.docType)) ?? "matroska";
  const file: Matroska = { docType, segment, places: new Map(), tagPlaces: new Set() };
  let element = await readElement(source, segment.dataStart);
  for (let seen = 0; element && seen < MOST_HEADER_ELEMENTS; seen++) {
    notePlace(file, element.id, element.start);
    if (element.id === ID.cluster || element.end >= source.size) break;
    element = await readElement(source, element.end);
  }
  if (element?.id !== ID.cluster) file.isAmbiguous = true;
  await followSeekHead(source, file, file.places.get(ID.seekHead));
  return file;
}

function notePlace(file: Matroska, id: number, start: number): void {
  const { places, tagPlaces } = file;
  if (!places.has(id)) places.set(id, start);
  else if (places.get(id) !== start && HEADER_PARTS.includes(id)) file.isAmbiguous = true;
  if (id === ID.tags && tagPlaces.size < MOST_TAG_PLACES) tagPlaces.add(start);
}

/** Editors such as mkvpropedit move a grown element to the end of the file, where only the seek head finds it. */
async function followSeekHead(source: ByteSource, file: Matroska, place?: number, depth = 0): Promise<void> {
  const section = await sectionAt(source, place, ID.seekHead);
  if (!section) return;
  for (const seek of children(section.bytes)) {
    const id = numberIn(section.bytes, child(section.bytes, seek, ID.seekId));
    const position = numberIn(section.bytes, child(section.bytes, seek, ID.seekPosition));
    if (id === undefined || position === undefined) continue;
    const start = file.segment.dataStart + position;
    if (id === ID.seekHead && depth === 0) await followSeekHead(source, file, start, 1);
    else notePlace(file, id, start);
  }
}

export function readSection(source: ByteSource, file: Matroska, id: number): Promise<Section | undefined> {
  return sectionAt(source, file.places.get(id), id);
}

export async function sectionAt(
  source: ByteSource,
  place: number | undefined,
  id: number,
): Promise<Section | undefined> {
  const element = place === undefined || place >= source.size ? undefined : await readElement(source, place);
  if (element?.id !== id || element.end - element.dataStart > LARGEST_SECTION) return undefined;
  return { bytes: await source.read(element.dataStart, element.end - element.dataStart), offset: element.dataStart };
}

/** The track entries that ffmpeg makes streams of, in the order of its stream indexes. */
export function trackEntries({ bytes }: Section): Element[] {
  return children(bytes).filter(
    (entry) =>
      entry.id === ID.trackEntry &&
      STREAM_TRACK_TYPES.includes(numberIn(bytes, child(bytes, entry, ID.trackType)) ?? 0) &&
      child(bytes, entry, ID.codecId) !== undefined,
  );
}
