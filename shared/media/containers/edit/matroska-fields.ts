import type { Bytes } from "../../../base/bytes/build.ts";
import { toHex } from "../../../base/bytes/hex.ts";
import { bibliographicCode, hasVariant, languageTag, parseLanguage } from "../../../base/languages/language.ts";
import type { TrackFlags } from "../../info/media-info.ts";
import { dataLike, element, numberOf, type Part, partsOf, partWith, withChildren } from "../ebml-writer.ts";
import type { HeaderChanges, TrackChanges } from "../header-changes.ts";
import { ID, trackEntries } from "../matroska.ts";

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
