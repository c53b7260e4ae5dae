import { isEqual } from "es-toolkit";
import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import { type FileEdit, withEdit } from "../../../base/bytes/file-edit.ts";
import { toHex } from "../../../base/bytes/hex.ts";
import { FLAG_NAMES } from "../../info/media-info.ts";
import { type Part, partsOf, partWith, textOf } from "../ebml-writer.ts";
import { FILE_TEXTS, type HeaderChanges, type TrackChanges } from "../header-changes.ts";
import { ID, TARGET_UIDS, trackEntries } from "../matroska.ts";
import { FLAG_IDS, uidOf } from "./matroska-fields.ts";
import { HEADER_IDS, type Outline, type Placed, readOutline, sectionsOf, seekOf } from "./matroska-outline.ts";
import { staysWithin } from "./spans.ts";

const isEditable = ({ id }: Placed): boolean => id === ID.void || HEADER_IDS.includes(id);

export async function matroskaFaults(source: ByteSource, edit: FileEdit, changes: HeaderChanges): Promise<string[]> {
  const before = await readOutline(source);
  const { segment, elements } = before;
  const sizeField = { start: segment.start + 4, end: segment.dataStart };
  const added = elements.at(-1)?.end === source.size ? [{ start: source.size, end: edit.size }] : [];
  if (!staysWithin(edit.patches, [sizeField, ...elements.filter(isEditable), ...added])) {
    return ["The edit touches more than the header"];
  }
  // From each of these starts, whole elements must lead to the same cluster as before, or to the segment's end.
  const starts = elements.filter(({ start }, at) => start !== elements[at - 1]?.end).map(({ start }) => start);
  const after = await readOutline(withEdit(source, edit), starts);
  const differs = (facts: (outline: Outline) => unknown): boolean => !isEqual(facts(before), facts(after));
  return [
    (after.segment.dataStart !== segment.dataStart || after.segment.end - segment.end !== edit.size - source.size) &&
      "The segment's size is wrong",
    differs((outline) => outline.elements.filter((each) => !isEditable(each))) &&
      "The clusters, cues or attachments are not where they were",
    differs(otherSeeks) && "A seek head has lost an entry",
    isHarderToFind(before, after) && "Players would not find a part of the header",
    differs((outline) => fieldsBut(sectionsOf(outline, ID.info)[0], changes.title === undefined ? [] : [ID.title])) &&
      "The segment's facts differ",
    differs((outline) => trackFacts(outline, changes)) && "A track differs in what was not to change",
    differs((outline) => tagFacts(outline, changes)) && "A tag differs that was not to change",
    differs((outline) => sectionsOf(outline, ID.chapters).map(toHex)) && "The chapters differ",
  ].filter((fault) => fault !== false);
}

/** The entries for what cannot move. Some players look for the cues in the first seek head only. */
const otherSeeks = (outline: Outline): string[][] =>
  sectionsOf(outline, ID.seekHead).map((head) =>
    partsOf(head).flatMap((part) => (HEADER_IDS.includes(seekOf(part)?.id ?? 0) ? [] : [toHex(part.bytes)])),
  );

function isHarderToFind(before: Outline, after: Outline): boolean {
  const behind = ({ elements, clustersStart }: Outline, id: number): Placed[] =>
    elements.filter((each) => each.id === id && each.start > clustersStart);
  const hidden = (outline: Outline, id: number): number =>
    behind(outline, id).filter(({ start }) => !outline.listed.has(start)).length;
  return (
    [ID.seekHead, ID.info, ID.tracks].some((id) => behind(after, id).length > behind(before, id).length) ||
    HEADER_IDS.some((id) => hidden(after, id) > hidden(before, id))
  );
}

const fieldsBut = (data: Uint8Array | undefined, ids: readonly number[]): string[] =>
  partsOf(data ?? new Uint8Array()).flatMap(({ id, bytes }) => (ids.includes(id) ? [] : [toHex(bytes)]));

/** Each part of the list of tracks, with what is asked of it. */
function tracksOf(outline: Outline, changes: HeaderChanges): { part: Part; asked: TrackChanges }[] {
  const [bytes = new Uint8Array()] = sectionsOf(outline, ID.tracks);
  const streams = trackEntries({ bytes, offset: 0 }).map(({ start }) => bytes.byteOffset + start);
  return partsOf(bytes).map((part) => ({
    part,
    asked: changes.tracks.get(streams.indexOf(part.bytes.byteOffset)) ?? {},
  }));
}

const trackFacts = (outline: Outline, changes: HeaderChanges): unknown[] =>
  tracksOf(outline, changes).map(({ part, asked: { title, language, flags = {} } }) => {
    if (part.id !== ID.trackEntry) return toHex(part.bytes);
    return fieldsBut(part.data, [
      ...(title === undefined ? [] : [ID.name]),
      ...(language === undefined ? [] : [ID.language, ID.languageBcp47]),
      ...FLAG_NAMES.flatMap((flag) => (flags[flag] === undefined ? [] : [FLAG_IDS[flag]])),
    ]);
  });

/** Each tag that was not to change, with what it is about. Their order is free, since a list may move to the end. */
function tagFacts(outline: Outline, changes: HeaderChanges): string[] {
  const named = new Set(FILE_TEXTS.flatMap((name) => (changes[name] === undefined ? [] : [` ${name}`])));
  for (const { part, asked } of tracksOf(outline, changes).filter(({ part }) => part.id === ID.trackEntry)) {
    const uid = `${ID.tagTrackUid}:${uidOf(partWith(partsOf(part.data), ID.trackUid))}`;
    if (asked.title !== undefined) named.add(`${uid} title`).add(`${uid} name`);
    if (asked.language !== undefined) named.add(`${uid} language`);
  }
  const facts = sectionsOf(outline, ID.tags)
    .flatMap(partsOf)
    .flatMap((tag) => {
      if (tag.id !== ID.tag) return [toHex(tag.bytes)];
      const parts = partsOf(tag.data);
      const targets = partsOf(partWith(parts, ID.tagTargets)?.data ?? new Uint8Array());
      const uids = targets.flatMap((each) =>
        TARGET_UIDS.includes(each.id) && uidOf(each) ? [`${each.id}:${uidOf(each)}`] : [],
      );
      const about = fieldsBut(tag.data, [ID.simpleTag]).join();
      return parts.flatMap(({ id, data, bytes }) => {
        if (id !== ID.simpleTag) return [];
        const name = textOf(partWith(partsOf(data), ID.tagName))
          ?.toLowerCase()
          .replace(/-[a-z]{3}$/, "");
        return named.has(`${uids.join()} ${name}`) ? [] : [`${about} ${toHex(bytes)}`];
      });
    });
  return facts.sort();
}
