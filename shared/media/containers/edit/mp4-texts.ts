import { bigEndianBytes, joinBytes } from "../../../base/bytes/build.ts";
import { ascii, bigEndian } from "../../../base/bytes/byte-source.ts";
import { box, boxBytes, changed, childBox, type HeldBox, inside, tailOf, withChild } from "../box-tree.ts";
import { FILE_TEXTS, type HeaderChanges } from "../header-changes.ts";
import { packedLanguage } from "../mp4.ts";
import { itemName, keyedType, textItem } from "../mp4-tags.ts";
import { sameBytes } from "../packet.ts";
import { UnusualFile } from "../unusual.ts";

// A text may stand in three forms: as QuickTime's user data, in iTunes' list, and under a named key.

type Name = (typeof FILE_TEXTS)[number];

/** The boxes of each text. The first is the one that is written, since ffmpeg reads it. */
export const TEXT_TYPES: Record<Name, readonly [string, ...string[]]> = {
  title: ["©nam", "titl"],
  comment: ["©cmt", "©inf"],
  keywords: ["keyw"],
};

export function withFileTexts(movie: HeldBox, changes: HeaderChanges, isQuickTime: boolean): HeldBox {
  return FILE_TEXTS.reduce((each, name) => {
    const text = changes[name];
    if (text === undefined) return each;
    const { replaced, isWritten } = withReplaced(each, name, text);
    return isWritten || !text
      ? replaced
      : withChild(replaced, "udta", (data) => withAdded(data, name, text, isQuickTime));
  }, movie);
}

function withReplaced(movie: HeldBox, name: Name, text: string): { replaced: HeldBox; isWritten: boolean } {
  const types = TEXT_TYPES[name];
  let isWritten = false;
  const written = (make: () => HeldBox): HeldBox[] => {
    isWritten ||= text !== "";
    return text ? [make()] : [];
  };
  const inList = (meta: HeldBox): HeldBox =>
    changed(meta, ["ilst"], (items) =>
      items.flatMap((item) => {
        const stated = itemName(meta, item);
        if (stated === types[0] || stated.toLowerCase() === name) return written(() => textItem(item.type, text));
        return types.includes(stated) ? [] : [item];
      }),
    );
  const inUserData = (data: HeldBox): HeldBox =>
    changed(data, [], (boxes) =>
      boxes.flatMap((each) => {
        if (each.type === "meta") return [inList(each)];
        if (each.type === types[0]) return written(() => quickTimeText(each.type, text));
        // ffmpeg writes a MOV's comment a second time, as its description.
        const isCopy =
          name === "comment" &&
          each.type === "©des" &&
          sameBytes(each.data, childBox(data, "©cmt")?.data ?? new Uint8Array());
        return isCopy || types.includes(each.type) ? [] : [each];
      }),
    );
  const replaced = changed(movie, [], (boxes) =>
    boxes.map((each) => (each.type === "udta" ? inUserData(each) : each.type === "meta" ? inList(each) : each)),
  );
  return { replaced, isWritten };
}

function quickTimeText(type: string, text: string): HeldBox {
  const bytes = joinBytes([text]);
  if (bytes.length > 0xffff) throw new UnusualFile("The text is too long for QuickTime");
  return box(type, bigEndianBytes(bytes.length, 2), bigEndianBytes(packedLanguage("und"), 2), bytes);
}

function withAdded(userData: HeldBox, name: Name, text: string, isQuickTime: boolean): HeldBox {
  const [type] = TEXT_TYPES[name];
  if (isQuickTime) return changed(userData, [], (boxes) => [...boxes, quickTimeText(type, text)]);
  const handler = box("hdlr", new Uint8Array(8), "mdirappl", new Uint8Array(9));
  const add = (meta: HeldBox, itemType: string): HeldBox =>
    withChild(meta, "ilst", (list) => changed(list, [], (items) => [...items, textItem(itemType, text)]));
  return withChild(userData, "meta", (meta) => {
    if (meta.data.length === 0) return add(box("meta", new Uint8Array(4), boxBytes([handler])), type);
    const kind = ascii(childBox(meta, "hdlr")?.data ?? new Uint8Array(), 8, 4);
    if (kind === "mdir") return add(meta, type);
    const keys = childBox(meta, "keys");
    if (kind !== "mdta" || !keys || bigEndian(keys.data, 4, 4) !== inside(keys).length || tailOf(keys).length > 0)
      throw new UnusualFile("The file's tags are of a rare kind");
    // A key outlives its value, since the later ones are known by their numbers.
    const known = inside(keys).findIndex(({ data }) => ascii(data, 0, 64) === name);
    if (known >= 0) return add(meta, keyedType(known));
    const count = inside(keys).length;
    const more = box(
      "keys",
      keys.data.subarray(0, 4),
      bigEndianBytes(count + 1),
      boxBytes([...inside(keys), box("mdta", name)]),
    );
    return add(
      withChild(meta, "keys", () => more),
      keyedType(count),
    );
  });
}
