import type { Bytes } from "../../../base/bytes/build.ts";
import { dataLike, element, numberOf, type Part, partsOf, partWith, textOf, withChildren } from "../ebml-writer.ts";
import { FILE_TEXTS, type HeaderChanges } from "../header-changes.ts";
import { ID, TARGET_UIDS, trackEntries } from "../matroska.ts";
import { uidOf } from "./matroska-fields.ts";

// ffmpeg lets a tag overrule the header's own fields, and shows the last of several values.

/** `key` is what it is about, a track's UID or nothing for the file, and its name. */
type Statement = { key: string; text?: string; isTranslation: boolean };

/**
 * The data of every Tags element of a file, changed. One may become empty and must then be left out, and a file without
 * any may get one. A new text takes the place of the value that was shown, and a cleared one takes all its values away.
 */
export function changedTags(all: readonly Uint8Array[], tracks: Uint8Array, changes: HeaderChanges): Uint8Array[] {
  const asked = askedTexts(tracks, changes);
  if (asked.size === 0) return [...all];
  const statements = all.flatMap(partsOf).flatMap((tag) => {
    const parts = tag.id === ID.tag ? partsOf(tag.data) : [];
    return parts.flatMap((part) => statementOf(part, parts) ?? []);
  });
  const shown = new Map(statements.filter(({ isTranslation }) => !isTranslation).map(({ key, text }) => [key, text]));
  const lists = all.map((tags) =>
    withParts(tags, ID.tag, (tag) => {
      if (tag.id !== ID.tag) return tag.bytes;
      const data = withParts(tag.data, ID.simpleTag, (part, parts) => {
        const stated = statementOf(part, parts);
        const text = stated && asked.get(stated.key);
        if (text === "") return [];
        if (!stated || !text || stated.isTranslation || stated.text !== shown.get(stated.key)) return part.bytes;
        return element(ID.simpleTag, withChildren(part.data, new Map([[ID.tagString, text]])));
      });
      return data === tag.data ? tag.bytes : data.length > 0 ? element(ID.tag, data) : [];
    }),
  );
  const added = ["COMMENT", "KEYWORDS"].flatMap((name) => {
    const text = shown.has(` ${name}`) ? undefined : asked.get(` ${name}`);
    return text ? [element(ID.simpleTag, element(ID.tagName, name), element(ID.tagString, text))] : [];
  });
  if (added.length === 0) return lists;
  const [first = new Uint8Array(), ...others] = lists;
  const tag = element(ID.tag, element(ID.tagTargets), ...added);
  return [dataLike(first, [...partsOf(first).map(({ bytes }) => bytes), tag]), ...others];
}

function askedTexts(tracks: Uint8Array, changes: HeaderChanges): Map<string, string> {
  const asked = new Map<string, string>();
  for (const name of FILE_TEXTS) if (changes[name] !== undefined) asked.set(` ${name.toUpperCase()}`, changes[name]);
  for (const [index, { dataStart, end }] of trackEntries({ bytes: tracks, offset: 0 }).entries()) {
    const { title, language } = changes.tracks.get(index) ?? {};
    const uid = uidOf(partWith(partsOf(tracks.subarray(dataStart, end)), ID.trackUid));
    if (uid && title !== undefined) asked.set(`${uid} TITLE`, title).set(`${uid} NAME`, title);
    if (uid && language !== undefined) asked.set(`${uid} LANGUAGE`, "");
  }
  return asked;
}

/** The data with each part changed, which is empty once no part with the id `needed` is left. */
function withParts(data: Uint8Array, needed: number, change: (part: Part, all: Part[]) => Bytes): Uint8Array {
  const parts = partsOf(data);
  const changed = parts.map((part) => change(part, parts));
  if (parts.every(({ bytes }, at) => bytes === changed[at])) return data;
  return parts.some(({ id }, at) => id === needed && changed[at]?.length) ? dataLike(data, changed) : new Uint8Array();
}

function statementOf(part: Part, tag: readonly Part[]): Statement | undefined {
  const subject = part.id === ID.simpleTag ? subjectOf(tag) : undefined;
  if (subject === undefined) return undefined;
  const fields = partsOf(part.data);
  const spelled = textOf(partWith(fields, ID.tagName))?.toUpperCase() ?? "";
  const [name, suffix] = spelled.split(/-(?=[A-Z]{3}$)/);
  const isAside = numberOf(partWith(fields, ID.tagDefault)) === 0;
  const language = suffix ?? (isAside ? textOf(partWith(fields, ID.tagLanguage)) : undefined) ?? "und";
  const text = textOf(partWith(fields, ID.tagString));
  return { key: `${subject} ${name}`, text, isTranslation: !/^(und|eng)$/i.test(language) };
}

/** The UID of the one track that a tag is about, or "" for the file. ffmpeg names the tags of a named level otherwise. */
function subjectOf(tag: readonly Part[]): string | undefined {
  const targets = partsOf(partWith(tag, ID.tagTargets)?.data ?? new Uint8Array());
  const [first, ...others] = targets.filter((part) => TARGET_UIDS.includes(part.id) && uidOf(part));
  if (!first) return textOf(partWith(targets, ID.tagTargetType)) ? undefined : "";
  return first.id === ID.tagTrackUid && others.length === 0 ? uidOf(first) : undefined;
}
