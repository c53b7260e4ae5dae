import { bigEndianBytes, joinBytes } from "../../../base/bytes/build.ts";
import { ascii } from "../../../base/bytes/byte-source.ts";
import { languageTag, parseLanguage } from "../../../base/languages/language.ts";
import type { TrackFlags } from "../../info/media-info.ts";
import { isStockName } from "../../info/track-names.ts";
import { box, changed, childBox, ENTRY_PATH, type HeldBox, inside, withChild } from "../box-tree.ts";
import type { HeaderChanges, TrackChanges } from "../header-changes.ts";
import { packedLanguage } from "../mp4.ts";
import { ROLES } from "../mp4-roles.ts";
import { itemName } from "../mp4-tags.ts";
import { UnusualFile } from "../unusual.ts";

const ROLE_SCHEME = "urn:mpeg:dash:role:2011";

/** The boxes in a track's user data that name it. */
export const NAME_TYPES = ["name", "titl", "tnam"];
/** Where a handler's name starts. */
export const HANDLER_LENGTH = 24;
/** The bits of a text track's display flags by which Apple's players know that it is forced. */
export const FORCED_BITS = 0xc0;

export const languageOffset = (mediaHeader: Uint8Array): number => (mediaHeader[0] === 1 ? 32 : 20);

export const hasRole = ({ type, data }: HeldBox, role: string): boolean =>
  type === "kind" && ascii(data, 4, 64).startsWith(`${ROLE_SCHEME}\0${role}`);

export function withTrackChanges(movie: HeldBox, changes: HeaderChanges["tracks"], isQuickTime: boolean): HeldBox {
  if (changes.size === 0) return movie;
  const edited = changed(movie, [], (boxes) => {
    const tracks = boxes.filter(({ type }) => type === "trak");
    // ffmpeg counts a cover as a stream where it meets it.
    const early = boxes.slice(
      0,
      boxes.findLastIndex(({ type }) => type === "trak"),
    );
    if (early.some(holdsCover) || [...changes.keys()].some((index) => !tracks[index])) {
      throw new UnusualFile("The streams are not the file's tracks");
    }
    return boxes.map((each) => {
      const asked = changes.get(tracks.indexOf(each));
      return asked ? changedTrack(each, asked, isQuickTime) : each;
    });
  });
  // Being the default is being switched on, and Apple's players play no track that is off.
  if (["vide", "soun"].some((kind) => playsKind(movie, kind) && !playsKind(edited, kind))) {
    throw new UnusualFile("No picture or no sound would be switched on");
  }
  return edited;
}

function holdsCover(parent: HeldBox): boolean {
  if (parent.type !== "meta") return /^(trak|udta)$/.test(parent.type) && inside(parent).some(holdsCover);
  return inside(childBox(parent, "ilst")).some((item) => /^covr$|\.artwork$/.test(itemName(parent, item)));
}

const playsKind = (movie: HeldBox, kind: string): boolean =>
  inside(movie).some((track) => {
    const handler = track.type === "trak" ? childBox(childBox(track, "mdia"), "hdlr") : undefined;
    return handler && ascii(handler.data, 8, 4) === kind && (childBox(track, "tkhd")?.data[3] ?? 0) & 1;
  });

function changedTrack(track: HeldBox, { title, language, flags }: TrackChanges, isQuickTime: boolean): HeldBox {
  const named = title === undefined ? track : withName(track, title, isQuickTime);
  const spoken = language === undefined ? named : withLanguage(named, language);
  return flags ? withFlags(spoken, flags) : spoken;
}

/** The box with other bytes at an offset of its data. */
function overwritten(old: HeldBox, offset: number, bytes: readonly number[]): HeldBox {
  if (old.data.length < offset + bytes.length) throw new UnusualFile("A track's header is cut short");
  return box(old.type, old.data.subarray(0, offset), bytes, old.data.subarray(offset + bytes.length));
}

function withBits(old: HeldBox, offset: number, bits: number, isOn: boolean): HeldBox {
  const byte = old.data[offset] ?? 0;
  return overwritten(old, offset, [isOn ? byte | bits : byte & ~bits]);
}

function withUserData(track: HeldBox, isOld: (each: HeldBox) => boolean, added: HeldBox | undefined): HeldBox {
  const cleared = changed(track, ["udta"], (boxes) => boxes.filter((each) => !isOld(each)));
  if (added) return withChild(cleared, "udta", (data) => changed(data, [], (boxes) => [...boxes, added]));
  return changed(cleared, [], (boxes) => boxes.filter(({ type, data }) => type !== "udta" || data.length > 0));
}

/** ffprobe and the media servers read the name from the handler, and other players from the user data. */
function withName(track: HeldBox, title: string, isQuickTime: boolean): HeldBox {
  const name = joinBytes([title]);
  if (isQuickTime && name.length > 127) throw new UnusualFile("The name is too long for QuickTime");
  const renamed = (handler: HeldBox): HeldBox => {
    if (handler.data.length < HANDLER_LENGTH) throw new UnusualFile("A track's handler is cut short");
    const old = ascii(handler.data, HANDLER_LENGTH, 256).replace(/[^ -~]/g, "");
    if (!title && isStockName(old)) return handler;
    return box(
      "hdlr",
      handler.data.subarray(0, HANDLER_LENGTH),
      ...(isQuickTime ? [[name.length], name] : [name, [0]]),
    );
  };
  const handled = withChild(track, "mdia", (media) => withChild(media, "hdlr", renamed));
  return withUserData(handled, ({ type }) => NAME_TYPES.includes(type), title ? box("name", name) : undefined);
}

/** Few players read the extended tag, so a track that has none gets none. */
function withLanguage(track: HeldBox, asked: string): HeldBox {
  const language = parseLanguage(asked);
  const code = bigEndianBytes(packedLanguage(language?.code ?? "und"), 2);
  const tag = box("elng", new Uint8Array(4), language ? languageTag(language) : "und", [0]);
  return withChild(track, "mdia", (media) => {
    const coded = withChild(media, "mdhd", (header) => overwritten(header, languageOffset(header.data), code));
    return childBox(coded, "elng") ? withChild(coded, "elng", () => tag) : coded;
  });
}

function withFlags(track: HeldBox, flags: Partial<TrackFlags>): HeldBox {
  const { default: isDefault, forced, original } = flags;
  if (original) throw new UnusualFile("MP4 has no flag for the original language");
  let edited = track;
  if (isDefault !== undefined) edited = withChild(edited, "tkhd", (header) => withBits(header, 3, 1, isDefault));
  if (forced !== undefined) {
    edited = changed(edited, ENTRY_PATH.slice(0, -1), (entries) =>
      entries.map((entry) => (entry.type === "tx3g" ? withBits(entry, 8, FORCED_BITS, forced) : entry)),
    );
  }
  for (const [flag, role] of Object.entries(ROLES)) {
    const isOn = flags[flag as keyof TrackFlags];
    const isOld = (each: HeldBox): boolean => hasRole(each, role);
    if (isOn === undefined || isOn === inside(childBox(edited, "udta")).some(isOld)) continue;
    edited = withUserData(
      edited,
      isOld,
      isOn ? box("kind", new Uint8Array(4), ROLE_SCHEME, [0], role, [0]) : undefined,
    );
  }
  return edited;
}
