import { type Bytes, bigEndianBytes, joinBytes } from "../../base/bytes/build.ts";
import { ascii, bigEndian } from "../../base/bytes/byte-source.ts";

// MP4 boxes in memory, to be taken apart and put together again.

export type HeldBox = { type: string; data: Uint8Array };

export const box = (type: string, ...parts: Bytes[]): HeldBox => ({ type, data: joinBytes(parts) });

export const boxBytes = (boxes: readonly HeldBox[]): Uint8Array =>
  joinBytes(
    boxes.flatMap(({ type, data }) => [
      bigEndianBytes(data.length + 8),
      Array.from(type, (letter) => letter.charCodeAt(0)),
      data,
    ]),
  );

/** How many bytes of its own a box has before those inside it. */
function ownLength({ type, data }: HeldBox): number {
  if (type === "stsd" || type === "keys") return 8;
  // QuickTime's has no version.
  if (type === "meta") return bigEndian(data, 0, 4) === 0 ? 4 : 0;
  if (/^(ec-3|ac-3|mp4a|Opus|fLaC)$/.test(type)) return [28, 44, 64][bigEndian(data, 8, 2)] ?? 28;
  return /^(moov|trak|mdia|minf|stbl|udta|ilst|wave|sv3d|proj)$/.test(type) ? 0 : PICTURE_ENTRY_LENGTH;
}

const PICTURE_ENTRY_LENGTH = 78;

/** The boxes inside one that holds others, or inside a picture's sample entry. */
export function inside(parent: HeldBox | undefined): HeldBox[] {
  if (!parent) return [];
  const { data } = parent;
  const boxes: HeldBox[] = [];
  for (let at = ownLength(parent); at + 8 <= data.length; ) {
    const end = at + bigEndian(data, at, 4);
    if (end < at + 8 || end > data.length) break;
    boxes.push({ type: ascii(data, at + 4, 4), data: data.subarray(at + 8, end) });
    at = end;
  }
  return boxes;
}

export const childBox = (parent: HeldBox | undefined, type: string): HeldBox | undefined =>
  inside(parent).find((each) => each.type === type);

type Change = (boxes: HeldBox[]) => HeldBox[];

/** The box with other boxes inside it, or inside those at `path`, where `*` stands for any type. */
export function changed(parent: HeldBox, path: readonly string[], change: Change): HeldBox {
  const [next, ...rest] = path;
  const before = inside(parent);
  const after = next
    ? before.map((each) => (next === "*" || each.type === next ? changed(each, rest, change) : each))
    : change(before);
  return box(parent.type, parent.data.subarray(0, ownLength(parent)), boxBytes(after), tailOf(parent));
}

/** What follows the last whole box inside. QuickTime may end a list with four zeros. */
export const tailOf = (parent: HeldBox): Uint8Array =>
  parent.data.subarray(inside(parent).reduce((end, { data }) => end + 8 + data.length, ownLength(parent)));

/** The box with its first child of a type changed. One that is missing is added last, and starts empty. */
export const withChild = (parent: HeldBox, type: string, change: (child: HeldBox) => HeldBox): HeldBox =>
  changed(parent, [], (boxes) => {
    const at = boxes.findIndex((each) => each.type === type);
    return boxes.toSpliced(at < 0 ? boxes.length : at, 1, change(boxes[at] ?? box(type)));
  });

/** From a track to its sample entries. */
export const ENTRY_PATH = ["mdia", "minf", "stbl", "stsd", "*"];
