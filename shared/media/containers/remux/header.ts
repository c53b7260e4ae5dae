import { type Bytes, floatBytes, joinBytes } from "../../../base/bytes/build.ts";
import {
  dataLike,
  element,
  elementHead,
  idBytes,
  numberElement,
  numberOf,
  partsOf,
  partWith,
  SMALLEST_VOID,
  voidElement,
  withChildren,
} from "../ebml-writer.ts";
import { changedInfo, changedTracks } from "../edit/matroska-fields.ts";
import { changedTags } from "../edit/matroska-tags.ts";
import { ID } from "../matroska.ts";
import { UnusualFile } from "../unusual.ts";
import type { Input } from "./input.ts";
import type { RemuxJob } from "./job.ts";
import { type Gone, resultTags, withoutTracks } from "./references.ts";
import { entryOf, type OutputTrack } from "./tracks.ts";

export type Section = { id: number; data: Uint8Array };

/** Where an element of the top level is, from the start of the segment's data. */
export type Listed = { id: number; position: number };

const DOC_TYPE_VERSION = 0x4287;
const DOC_TYPE_READ_VERSION = 0x4285;
const SEEK_HEAD_ROOM = 256;
/** What is left free after a section, so that a later edit of the header fits. */
const SPARE_BYTES = new Map<number, number>([
  [ID.info, 256],
  [ID.tracks, 1024],
  [ID.tags, 1024],
]);
/** What a track's figures and codec delay can add to the header once they are known. */
const GROWTH_OF_A_TRACK = 96;

/** The EBML header and the segment's head. The cues' fields need version 4, and simple blocks a reader of version 2. */
export function opening({ ebml }: Input, segmentSize: number): Uint8Array {
  const atLeast = (id: number, version: number): [number, Bytes][] =>
    (numberOf(partWith(partsOf(ebml), id)) ?? 1) < version ? [[id, [version]]] : [];
  const versions = new Map([...atLeast(DOC_TYPE_VERSION, 4), ...atLeast(DOC_TYPE_READ_VERSION, 2)]);
  return joinBytes([element(ID.ebml, withChildren(ebml, versions)), elementHead(ID.segment, segmentSize, 8)]);
}

/** `duration` is in ticks. */
export function sectionsOf(
  job: RemuxJob,
  main: Input,
  tracks: readonly OutputTrack[],
  gone: Gone,
  duration: number,
): Section[] {
  const byPlace = new Map(tracks.flatMap(({ changes }, at) => (changes ? [[at, changes] as const] : [])));
  const changes = { ...job.changes, tracks: byPlace };
  const values = new Map<number, Bytes | undefined>();
  values.set(ID.duration, duration > 0 ? floatBytes(duration, 8) : undefined);
  if (job.segmentUid) values.set(ID.segmentUid, job.segmentUid);
  const trackList = dataLike(main.trackList, [
    ...tracks.map((track) => element(ID.trackEntry, entryOf(track))),
    ...partsOf(main.trackList).flatMap(({ id, bytes }) => (id === ID.trackEntry ? [] : [bytes])),
  ]);
  const chapters = main.chapters && !gone.chapters ? [withoutTracks(main.chapters, gone.tracks)] : [];
  return [
    { id: ID.info, data: withChildren(changedInfo(main.info, changes), values) },
    { id: ID.tracks, data: changedTracks(trackList, changes) },
    ...chapters.map((data) => ({ id: ID.chapters, data })),
    ...changedTags([resultTags(main, tracks, gone)], trackList, changes).map((data) => ({ id: ID.tags, data })),
  ];
}

const withSpare = ({ id, data }: Section): Uint8Array => {
  const spare = SPARE_BYTES.get(id);
  return joinBytes([element(id, data), spare ? voidElement(spare) : []]);
};

/** The bytes to keep for the header, which is written last, when its figures are known. */
export const roomFor = (draft: readonly Section[], tracks: number): number =>
  draft.reduce((sum, section) => sum + withSpare(section).length, SEEK_HEAD_ROOM + (tracks + 1) * GROWTH_OF_A_TRACK);

/** The start of the segment's data, `room` bytes long. `later` are the sections that follow it. */
export function front(
  sections: readonly Section[],
  later: readonly Listed[],
  room: number,
  like: Uint8Array,
): Uint8Array {
  const written = sections.map(withSpare);
  let end = SEEK_HEAD_ROOM;
  const listed = sections.map(({ id }, at) => {
    const position = end;
    end += written[at]?.length ?? 0;
    return { id, position };
  });
  const seeks = [...listed, ...later].map(({ id, position }) =>
    element(ID.seek, element(ID.seekId, idBytes(id)), numberElement(ID.seekPosition, position)),
  );
  const seekHead = element(ID.seekHead, dataLike(like, seeks));
  if (room - end < SMALLEST_VOID) throw new UnusualFile("The header has outgrown its room");
  return joinBytes([seekHead, voidElement(SEEK_HEAD_ROOM - seekHead.length), ...written, voidElement(room - end)]);
}
