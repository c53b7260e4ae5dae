import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import { type Element, readElement } from "../ebml.ts";
import { numberOf, type Part, partsOf, partWith } from "../ebml-writer.ts";
import { ID, openMatroska } from "../matroska.ts";
import { UnusualFile } from "../unusual.ts";

/** An element of the segment. Those of the header come with their data. */
export type Placed = Element & { data?: Uint8Array };

export type Outline = {
  segment: Element;
  /** In the file's order: all before the first cluster, and behind it all that seek heads lead to and what follows that. */
  elements: Placed[];
  clustersStart: number;
  /** The starts that seek heads name. */
  listed: Set<number>;
};

export const HEADER_IDS: readonly number[] = [ID.seekHead, ID.info, ID.tracks, ID.tags, ID.chapters];

const MOST_ELEMENTS = 128;
const MOST_HEADER_BYTES = 32 * 1024 * 1024;

/** Reads no cluster. Throws `UnusualFile` unless all that it meets is in order. It also looks at the starts in `also`. */
export async function readOutline(source: ByteSource, also: readonly number[] = []): Promise<Outline> {
  const segment = (await openMatroska(source))?.segment;
  // A live recording, whose size is unknown, may repeat its header between the clusters.
  if (!segment || segment.end > source.size) throw new UnusualFile("The segment's end is unknown or missing");
  const found = new Map<number, Placed>();
  const listed = new Map<number, number>();
  const starts = new Set([segment.dataStart, ...also]);
  let held = 0;
  for (const start of starts) {
    const element: Placed | undefined = await readElement(source, start);
    if (!element || element.end > segment.end || element.id === ID.crc || found.size === MOST_ELEMENTS) {
      throw new UnusualFile(`No usual element starts at byte ${start}`);
    }
    found.set(start, element);
    if (element.id !== ID.cluster && element.end < segment.end) starts.add(element.end);
    if (!HEADER_IDS.includes(element.id)) continue;
    held += element.end - element.dataStart;
    if (held > MOST_HEADER_BYTES) throw new UnusualFile("The header is too large");
    element.data = await source.read(element.dataStart, element.end - element.dataStart);
    const parts = partsOf(element.data);
    for (const { id, position } of element.id === ID.seekHead ? parts.flatMap((part) => seekOf(part) ?? []) : []) {
      const place = segment.dataStart + position;
      if ((listed.get(place) ?? id) !== id) throw new UnusualFile("The seek heads disagree");
      listed.set(place, id);
      starts.add(place);
    }
  }
  const elements = [...found.values()].sort((a, b) => a.start - b.start);
  const clustersStart = elements.find(({ id }) => id === ID.cluster)?.start;
  if (clustersStart === undefined) throw new UnusualFile("The file has no cluster");
  if (
    elements.some(({ start }, at) => start < (elements[at - 1]?.end ?? 0)) ||
    [...listed].some(([start, id]) => found.get(start)?.id !== id)
  ) {
    throw new UnusualFile("A seek head points at the wrong place");
  }
  if ([ID.info, ID.tracks].some((once) => elements.filter(({ id }) => id === once).length !== 1)) {
    throw new UnusualFile("The segment's facts or its tracks are missing or repeated");
  }
  return { segment, elements, clustersStart, listed: new Set(listed.keys()) };
}

/** What a part of a seek head points at, unless that is a cluster. */
export function seekOf(part: Part): { id: number; position: number; width: number } | undefined {
  const fields = part.id === ID.seek ? partsOf(part.data) : [];
  const [id, place] = [numberOf(partWith(fields, ID.seekId)), partWith(fields, ID.seekPosition)];
  if (id === undefined || id === ID.cluster || !place) return undefined;
  return { id, position: numberOf(place) ?? 0, width: place.data.length };
}

/** The data of each element of a kind. */
export const sectionsOf = ({ elements }: Outline, id: number): Uint8Array[] =>
  elements.flatMap((element) => (element.id === id && element.data ? [element.data] : []));
