import { joinBytes } from "../../../base/bytes/build.ts";
import { dataLike, element, numberElement, type Part, partsOf, partWith } from "../ebml-writer.ts";
import { uidOf } from "../edit/matroska-fields.ts";
import { ID, TARGET_UIDS } from "../matroska.ts";
import { DEEPEST_CHAPTER, targetsOf } from "../segment.ts";
import { UnusualFile } from "../unusual.ts";
import type { Input } from "./input.ts";
import { isStatistic, statisticsOf } from "./statistics.ts";
import { type OutputTrack, uidBytes } from "./tracks.ts";

// Tags and chapters name tracks, attachments and chapters by UID, and must not name what is left out.

/** The UIDs of what is left out. */
export type Gone = { tracks: ReadonlySet<string>; attachments: ReadonlySet<string>; chapters: boolean };

const TARGET_LEVEL = 0x68ca;
const CHAPTER_TRACK_UID = 0x89;
const MOVIE_LEVEL = 50;

const bytesOf = (parts: readonly Part[]): Uint8Array[] => parts.map(({ bytes }) => bytes);
const namesSomething = (part: Part): boolean =>
  (TARGET_UIDS.includes(part.id) || part.id === ID.tagEditionUid) && uidOf(part) !== "";

/** The data of the result's one Tags element: the main file's tags, those that other tracks bring, and statistics. */
export function resultTags(main: Input, tracks: readonly OutputTrack[], gone: Gone): Uint8Array {
  const kept = main.tags
    .flatMap(partsOf)
    .map(({ id, bytes, data }) => (id === ID.tag ? (keptTag(data, gone) ?? bytes) : bytes));
  const own = tracks.flatMap((track) => {
    const old = track.input.tags.flatMap(partsOf).filter((tag) => isAbout(tag, track.from.uid));
    const targets = (level: readonly Uint8Array[]): Uint8Array =>
      element(ID.tagTargets, ...level, element(ID.tagTrackUid, uidBytes(track.uid)));
    const isInMain = track.input.source === main.source && track.uid === track.from.uid;
    const brought = (isInMain ? [] : old).map(({ data }) => {
      const level = partsOf(targetsOf(data)).filter(({ id }) => id !== ID.tagTrackUid);
      const rest = partsOf(data).filter((part) => part.id !== ID.tagTargets && !isStatistic(part));
      return partWith(rest, ID.simpleTag) ? element(ID.tag, targets(bytesOf(level)), joinBytes(bytesOf(rest))) : [];
    });
    const stated = old.flatMap(({ data }) => partsOf(data).filter(isStatistic));
    const statistics = statisticsOf(track.from, track.tally, stated, main.info);
    return [...brought, element(ID.tag, targets([numberElement(TARGET_LEVEL, MOVIE_LEVEL)]), ...statistics)];
  });
  return dataLike(main.tags[0] ?? new Uint8Array(), [...kept, ...own]);
}

/** Whether a tag is about this track, and about no part of the file that stays behind. */
function isAbout({ id, data }: Part, uid: string): boolean {
  const named = id === ID.tag ? partsOf(targetsOf(data)).filter(namesSomething) : [];
  return named.every((part) => part.id === ID.tagTrackUid) && named.some((part) => uidOf(part) === uid);
}

/** A tag without old statistics and the targets that are gone. It is empty if nothing is left, and absent if all is. */
function keptTag(tag: Uint8Array, gone: Gone): Uint8Array | undefined {
  const targets = partsOf(targetsOf(tag));
  const lost = targets.filter((part) => namesSomething(part) && isGone(part, gone));
  const left = targets.filter((part) => !lost.includes(part));
  const parts = partsOf(tag);
  const isOfTrack = targets.some((part) => part.id === ID.tagTrackUid && uidOf(part));
  const rest = parts.filter((part) => !(isOfTrack && isStatistic(part)));
  if (lost.length === 0 && rest.length === parts.length) return undefined;
  // With no target of a kind, a tag would be about all of that kind.
  if (lost.some(({ id }) => !partWith(left, id)) || !partWith(rest, ID.simpleTag)) return new Uint8Array();
  const fewer = element(ID.tagTargets, dataLike(targetsOf(tag), bytesOf(left)));
  const children = rest.map(({ id, bytes }) => (id === ID.tagTargets ? fewer : bytes));
  return element(ID.tag, dataLike(tag, children));
}

function isGone(target: Part, gone: Gone): boolean {
  if (target.id === ID.tagTrackUid) return gone.tracks.has(uidOf(target));
  return target.id === ID.tagAttachmentUid ? gone.attachments.has(uidOf(target)) : gone.chapters;
}

/** The data of the chapters, or of an edition or chapter in them. A chapter that named only dropped tracks stays. */
export function withoutTracks(data: Uint8Array, gone: Gone["tracks"], depth = 0): Uint8Array {
  if (depth > DEEPEST_CHAPTER) throw new UnusualFile("The chapters are nested very deeply");
  let isChanged = false;
  const kept = partsOf(data).map((part) => {
    if (part.id === CHAPTER_TRACK_UID && gone.has(uidOf(part))) {
      isChanged = true;
      return [];
    }
    const hasChildren = part.id === ID.edition || part.id === ID.chapter || part.id === ID.chapterTracks;
    const inner = hasChildren ? withoutTracks(part.data, gone, depth + 1) : part.data;
    if (inner === part.data) return part.bytes;
    isChanged = true;
    return partsOf(inner).length > 0 ? element(part.id, inner) : [];
  });
  return isChanged ? dataLike(data, kept) : data;
}
