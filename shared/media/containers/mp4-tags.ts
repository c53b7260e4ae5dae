import { type Bytes, bigEndianBytes, floatBytes, joinBytes } from "../../base/bytes/build.ts";
import { ascii } from "../../base/bytes/byte-source.ts";
import { box, boxBytes, changed, childBox, type HeldBox, inside, withChild } from "./box-tree.ts";
import type { Container } from "./containers.ts";

/** The text fields of iTunes' list, which ffmpeg fills itself. */
const ITUNES_FIELDS =
  /^(artist|album_artist|album|composer|date|genre|copyright|grouping|lyrics|description|synopsis|show|episode_id|network)$/;
const ITUNES_BYTES = /^(season_number|episode_sort|media_type|hd_video|gapless_playback|compilation)$/;
const QUICKTIME_FIELDS = /^(artist|album|date|description|genre|copyright|make|model)$/;

const ENGLISH = 0x15c7;
const [UTF8, FLOAT] = [1, 23];

/** Whether ffmpeg writes the tag as it is. Any other is added as phones write theirs. */
export function isWrittenByFfmpeg(container: Container, [name, value]: readonly [string, string]): boolean {
  if (container === "mov") return QUICKTIME_FIELDS.test(name);
  if (name === "track" || name === "disc") return /^[1-9]\d{0,3}(\/[1-9]\d{0,3})?$/.test(value);
  return ITUNES_FIELDS.test(name) || (ITUNES_BYTES.test(name) && /^(0|[1-9]\d*)$/.test(value) && Number(value) < 256);
}

/** ffmpeg writes a place in 3GP's form and rounds it, and writes named keys only at the cost of iTunes' list and the cover. */
export function withTags(movie: HeldBox, tags: readonly [string, string][]): HeldBox {
  const place = tags.find(([name, value]) => name === "location" && /^[+-]\d/.test(value));
  const keyed = tags.filter((tag) => tag !== place);
  const placed = place ? withPlace(movie, place[1]) : movie;
  return keyed.length > 0 ? changed(placed, [], (boxes) => [...boxes, keysBox(keyed)]) : placed;
}

function withPlace(movie: HeldBox, place: string): HeldBox {
  const text = joinBytes([place]);
  const added = box("©xyz", bigEndianBytes(text.length, 2), bigEndianBytes(ENGLISH, 2), text);
  return withChild(movie, "udta", (data) =>
    changed(data, [], (boxes) => [...boxes.filter(({ type }) => type !== "©xyz" && type !== "loci"), added]),
  );
}

const item = (type: string, form: number, value: Bytes): HeldBox =>
  box(type, boxBytes([box("data", bigEndianBytes(form), new Uint8Array(4), value)]));

export const textItem = (type: string, text: string): HeldBox => item(type, UTF8, text);

/** The type of the item for the key at a position. */
export const keyedType = (position: number): string => String.fromCharCode(...bigEndianBytes(position + 1));

/** The name of the key of an item in a `meta` box's list, or else its type. */
export function itemName(meta: HeldBox, { type }: HeldBox): string {
  const number = [...type].reduce((sum, letter) => sum * 256 + letter.charCodeAt(0), 0);
  const key = inside(childBox(meta, "keys"))[number - 1];
  return key ? ascii(key.data, 0, 256) : type;
}

/** https://developer.apple.com/documentation/quicktime-file-format/metadata_atoms_and_types */
function keysBox(tags: readonly [string, string][]): HeldBox {
  const zeros = (count: number): Uint8Array => new Uint8Array(count);
  const items = tags.map(([name, value], at) => {
    // Android reads the rate of a slow-motion recording only as a number.
    const isNumber = name === "com.android.capture.fps" && /^\d+\.\d{6}$/.test(value);
    return isNumber ? item(keyedType(at), FLOAT, floatBytes(+value)) : textItem(keyedType(at), value);
  });
  const keys = boxBytes(tags.map(([name]) => box("mdta", name)));
  return box(
    "meta",
    boxBytes([
      box("hdlr", zeros(8), "mdta", zeros(14)),
      box("keys", zeros(4), bigEndianBytes(tags.length), keys),
      box("ilst", boxBytes(items)),
    ]),
  );
}
