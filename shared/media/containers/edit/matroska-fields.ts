import type { Bytes } from "../../../base/bytes/build.ts";
import { toHex } from "../../../base/bytes/hex.ts";
import { bibliographicCode, hasVariant, languageTag, parseLanguage } from "../../../base/languages/language.ts";
import type { TrackFlags } from "../../info/media-info.ts";
import { children } from "../ebml.ts";
import { dataLike, element, numberOf, type Part, partsOf, partWith, textOf, withChildren } from "../ebml-writer.ts";
import { FILE_TEXTS, type HeaderChanges, type TrackChanges } from "../header-changes.ts";
import { ID, TARGET_UIDS, trackEntries } from "../matroska.ts";

// Each function takes an element's data, without its head, and gives the new data. What it does not know stays, and a
// checksum stays right. Damage throws `UnusualFile`.

type Values = Map<number, Bytes | undefined>;

export function changedInfo(info: Uint8Array, { title }: HeaderChanges): Uint8Array {
  return title === undefined ? info : withChildren(info, new Map([[ID.title, title || undefined]]));
}

export function changedTracks(tracks: Uint8Array, changes: HeaderChanges): Uint8Array {
  if (changes.tracks.size === 0) return tracks;
  const streams = trackEntries({ bytes: tracks, offset: 0 }).map(({ start }) => tracks.byteOffset + start);
  const entries = partsOf(tracks).map(({ id, bytes, data }) => {
    const asked = changes.tracks.get(streams.indexOf(bytes.byteOffset));
    return asked ? element(id, changedTrackEntry(data, asked)) : bytes;
  });
  return dataLike(tracks, entries);
}

export function changedTrackEntry(entry: Uint8Array, { title, language, flags = {} }: TrackChanges): Uint8Array {
  const parts = partsOf(entry);
  const values: Values = new Map([...languageValues(parts, language), ...flagValues(parts, flags)]);
  if (title !== undefined) values.set(ID.name, title || undefined);
  return withChildren(entry, values);
}

/** ffmpeg reads only the old field, where nothing means English. Others prefer the new one, if it is there. */
function languageValues(parts: Part[], asked: string | undefined): Values {
  if (asked === undefined) return new Map();
  const language = parseLanguage(asked);
  const values: Values = new Map([[ID.language, language ? bibliographicCode(language) : "und"]]);
  const needsTag = partWith(parts, ID.languageBcp47) || (language && hasVariant(language));
  return needsTag ? values.set(ID.languageBcp47, language ? languageTag(language) : "und") : values;
}

export const FLAG_IDS: Record<keyof TrackFlags, number> = {
  default: ID.flagDefault,
  forced: ID.flagForced,
  hearingImpaired: 0x55ab,
  visualImpaired: 0x55ac,
  commentary: 0x55af,
  original: 0x55ae,
  dub: 0x55ae,
};

function flagValues(parts: Part[], { original, dub, ...plain }: Partial<TrackFlags>): Values {
  const values: Values = new Map();
  for (const [name, isOn] of Object.entries(plain)) {
    const id = FLAG_IDS[name as keyof TrackFlags];
    const isImplied = !partWith(parts, id) && isOn === (id === ID.flagDefault);
    if (isOn !== undefined && !isImplied) values.set(id, [Number(isOn)]);
  }
  // One element holds both: 1 for the original, 0 for a dub, and it is absent where neither is known.
  const stated = numberOf(partWith(parts, FLAG_IDS.original));
  if (original || dub) values.set(FLAG_IDS.original, [original ? 1 : 0]);
  else if (stated !== undefined && (stated ? original : dub) === false) values.set(FLAG_IDS.original, undefined);
  return values;
}

/** A UID in a form to compare, since it has more digits than a number holds. Zero, which names nothing, gives "". */
export const uidOf = (part: Pick<Part, "data"> | undefined): string =>
  toHex(part?.data ?? new Uint8Array()).replace(/^0+/, "");

/**
 * The data of every Tags element of a file, changed. One may become empty and must then be left out, and a file without
 * any may get one. ffmpeg lets a tag overrule the header's own fields, so a tag of a field that changes is removed.
 */
export function changedTags(all: readonly Uint8Array[], tracks: Uint8Array, changes: HeaderChanges): Uint8Array[] {
  const asked = askedTags(tracks, changes);
  if (asked.size === 0) return [...all];
  const lists = all.map((tags) => without(tags, asked));
  const added = (["comment", "keywords"] as const).flatMap((name) => {
    const text = changes[name];
    return text ? [element(ID.simpleTag, element(ID.tagName, name.toUpperCase()), element(ID.tagString, text))] : [];
  });
  if (added.length === 0) return lists;
  const [first = new Uint8Array(), ...others] = lists;
  const tag = element(ID.tag, element(ID.tagTargets), ...added);
  return [dataLike(first, [...partsOf(first).map(({ bytes }) => bytes), tag]), ...others];
}

/** The new texts by the names of their tags, for each track's UID and under "" for the file. */
type AskedTags = Map<string, Record<string, string | undefined>>;

function askedTags(tracks: Uint8Array, changes: HeaderChanges): AskedTags {
  const asked: AskedTags = new Map();
  const { title: TITLE, comment: COMMENT, keywords: KEYWORDS } = changes;
  if (FILE_TEXTS.some((name) => changes[name] !== undefined)) asked.set("", { TITLE, COMMENT, KEYWORDS });
  for (const [index, { dataStart, end }] of trackEntries({ bytes: tracks, offset: 0 }).entries()) {
    const { title, language } = changes.tracks.get(index) ?? {};
    const uid =
      (title ?? language) !== undefined && uidOf(partWith(partsOf(tracks.subarray(dataStart, end)), ID.trackUid));
    if (uid) asked.set(uid, { TITLE: title, NAME: title, LANGUAGE: language });
  }
  return asked;
}

function without(tags: Uint8Array, asked: AskedTags): Uint8Array {
  const kept = partsOf(tags).map((tag) => {
    const parts = tag.id === ID.tag ? partsOf(tag.data) : [];
    const left = parts.filter((part) => !isReplaced(part, parts, asked));
    if (left.length === parts.length) return tag.bytes;
    const data = dataLike(
      tag.data,
      left.map(({ bytes }) => bytes),
    );
    return partWith(left, ID.simpleTag) ? element(ID.tag, data) : [];
  });
  const data = dataLike(tags, kept);
  return children(data).some(({ id }) => id !== ID.crc) ? data : new Uint8Array();
}

/** Whether a part of a tag states a text that changes. A new text leaves its translations, and a cleared one does not. */
function isReplaced(part: Part, tag: readonly Part[], asked: AskedTags): boolean {
  const subject = part.id === ID.simpleTag ? subjectOf(tag) : undefined;
  const texts = subject === undefined ? undefined : asked.get(subject);
  if (!texts) return false;
  const fields = partsOf(part.data);
  const [, name = "", suffix] =
    /^(.*?)(?:-([A-Z]{3}))?$/s.exec(textOf(partWith(fields, ID.tagName))?.toUpperCase() ?? "") ?? [];
  const isAside = numberOf(partWith(fields, ID.tagDefault)) === 0;
  const language = suffix ?? (isAside ? textOf(partWith(fields, ID.tagLanguage)) : undefined) ?? "und";
  return texts[name] === "" || (texts[name] !== undefined && /^(und|eng)$/i.test(language));
}

/** The UID of the one track that a tag is about, or "" for the file. ffmpeg names the tags of a named level otherwise. */
function subjectOf(tag: readonly Part[]): string | undefined {
  const targets = partsOf(partWith(tag, ID.tagTargets)?.data ?? new Uint8Array());
  const [first, ...others] = targets.filter((part) => TARGET_UIDS.includes(part.id) && uidOf(part));
  if (!first) return textOf(partWith(targets, ID.tagTargetType)) ? undefined : "";
  return first.id === ID.tagTrackUid && others.length === 0 ? uidOf(first) : undefined;
}
