import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import { type Element, elementAt, floatIn, readElement } from "../ebml.ts";
import { numberOf, type Part, partsOf, partWith, textOf } from "../ebml-writer.ts";
import { uidOf } from "../edit/matroska-fields.ts";
import { ID, openMatroska } from "../matroska.ts";
import { UnusualFile } from "../unusual.ts";
import { damageAt, isTopLevel } from "./pieces.ts";

export type InputTrack = {
  /** The data of its entry, and the same in parts. */
  entry: Uint8Array;
  fields: Part[];
  number: number;
  uid: string;
  type: "video" | "audio" | "subtitle";
};

/** A Matroska file's header. The sections that are edited are in memory, as their data. */
export type Input = {
  source: ByteSource;
  ebml: Uint8Array;
  /** Every element of the top level that was found, but for clusters, in the order of the file. */
  places: Element[];
  firstCluster: number;
  info: Uint8Array;
  trackList: Uint8Array;
  chapters?: Uint8Array;
  tags: Uint8Array[];
  nanosecondsPerTick: number;
  /** By stream index. */
  tracks: InputTrack[];
  numbers: ReadonlySet<number>;
};

const MOST_SECTIONS = 1024;
const LARGEST_HEADER = 16 * 1024 * 1024;
/** ffmpeg makes no stream of a track whose codec's name starts otherwise, which would shift the indexes. */
const TYPES = new Map<number | undefined, [InputTrack["type"], RegExp]>([
  [1, ["video", /^V/]],
  [2, ["audio", /^A/]],
  [0x11, ["subtitle", /^[DS]/]],
  [0x21, ["subtitle", /^[DS]/]],
]);
/** TrackOverlay and TrackOperation. */
const TIES_TO_OTHER_TRACKS = [0x6fab, 0xe2];
const TRACK_TIMESTAMP_SCALE = 0x23314f;

export async function openInput(source: ByteSource): Promise<Input> {
  const file = await openMatroska(source);
  if (!file || !["matroska", "webm"].includes(file.docType)) throw new UnusualFile("The file is not Matroska");
  const { segment } = file;
  if (segment.end !== source.size && segment.end !== Infinity) {
    throw new UnusualFile(segment.end > source.size ? "The file is cut short" : "Something follows the film's end");
  }
  const { places, firstCluster } = await findSections(source, segment.dataStart);
  const edited = places.filter(({ id }) => EDITED.includes(id));
  if (edited.reduce((sum, { start, end }) => sum + end - start, 0) > LARGEST_HEADER) {
    throw new UnusualFile("The header is very large");
  }
  const all = (wanted: number): Promise<Uint8Array[]> =>
    Promise.all(edited.filter(({ id }) => id === wanted).map((place) => dataAt(source, place)));
  const [infos, trackLists, chapters] = [await all(ID.info), await all(ID.tracks), await all(ID.chapters)];
  const [info, trackList] = [infos[0], trackLists[0]];
  const attachments = places.filter(({ id }) => id === ID.attachments);
  if (!info || !trackList || [infos, trackLists, chapters, attachments].some(({ length }) => length > 1)) {
    throw new UnusualFile("A part of the header is missing, or is there twice");
  }
  const tracks = partsOf(trackList).flatMap(({ id, data }) => (id === ID.trackEntry ? [trackOf(data)] : []));
  const numbers = new Set(tracks.map(({ number }) => number));
  const nanosecondsPerTick = numberOf(partWith(partsOf(info), ID.timestampScale)) ?? 1e6;
  if (numbers.size < tracks.length || !(nanosecondsPerTick >= 1 && nanosecondsPerTick <= 1e9)) {
    throw new UnusualFile("The numbers of the tracks, or the unit of time, make no sense");
  }
  const ebml = await dataAt(source, (await readElement(source, 0)) as Element);
  const header = { ebml, info, trackList, chapters: chapters[0], tags: await all(ID.tags) };
  return { source, places, firstCluster, ...header, nanosecondsPerTick, tracks, numbers };
}

export const EDITED: readonly number[] = [ID.info, ID.tracks, ID.chapters, ID.tags];

export const dataAt = (source: ByteSource, { dataStart, end }: Element): Promise<Uint8Array> =>
  source.read(dataStart, end - dataStart);

/** Those before the clusters, those that a seek head lists, and those that follow any of them. */
async function findSections(source: ByteSource, start: number): Promise<Pick<Input, "places" | "firstCluster">> {
  const found = new Map<number, Element>();
  const listed: number[] = [];
  const walk = async (from: number): Promise<number> => {
    let at = from;
    while (at < source.size && !found.has(at)) {
      const place = await readElement(source, at);
      if (place?.id === ID.cluster) break;
      const isSound = place && place.end <= source.size && (isTopLevel(place.id) || place.id === ID.void);
      if (!isSound || found.size >= MOST_SECTIONS) throw damageAt(at);
      found.set(at, place);
      if (place.id === ID.seekHead) for (const position of await positionsIn(source, place)) listed.push(position);
      at = place.end;
    }
    return at;
  };
  const firstCluster = await walk(start);
  for (const position of listed) await walk(start + position);
  const places = [...found.values()].sort((a, b) => a.start - b.start);
  const overlapping = places.find(({ start }, at) => start < (places[at - 1]?.end ?? 0));
  if (overlapping) throw damageAt(overlapping.start);
  return { places, firstCluster };
}

async function positionsIn(source: ByteSource, seekHead: Element): Promise<number[]> {
  if (seekHead.end - seekHead.start > LARGEST_HEADER) throw damageAt(seekHead.start);
  return partsOf(await dataAt(source, seekHead)).flatMap(({ id, data }) => {
    const fields = id === ID.seek ? partsOf(data) : [];
    const position = numberOf(partWith(fields, ID.seekPosition));
    return position === undefined || numberOf(partWith(fields, ID.seekId)) === ID.cluster ? [] : [position];
  });
}

function trackOf(entry: Uint8Array): InputTrack {
  const fields = partsOf(entry);
  const [type, codecs] = TYPES.get(numberOf(partWith(fields, ID.trackType))) ?? [];
  const number = numberOf(partWith(fields, ID.trackNumber));
  const isTied = fields.some(({ id }) => TIES_TO_OTHER_TRACKS.includes(id));
  const hasOwnClock = (floatOf(partWith(fields, TRACK_TIMESTAMP_SCALE)) ?? 1) !== 1;
  if (!type || !number || !codecs?.test(textOf(partWith(fields, ID.codecId)) ?? "") || isTied || hasOwnClock) {
    throw new UnusualFile("A track is of a rare kind");
  }
  return { entry, fields, number, uid: uidOf(partWith(fields, ID.trackUid)), type };
}

export const floatOf = (part: Part | undefined): number | undefined =>
  part && floatIn(part.bytes, elementAt(part.bytes, 0));
