import { type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { boxBytes, changed, type HeldBox } from "./box-tree.ts";
import { readBoxes } from "./mp4.ts";

/** The file is to end at `from`, where its index was, and to have `index` put in at `to`. */
export type MovedIndex = { index: Uint8Array; from: number; to: number };

/** A table's version, flags and count. */
const TABLE_HEAD = 8;
const BOX_HEAD = 8;

function shiftedTable(table: HeldBox, shift: number, isLarge: boolean): HeldBox {
  if (table.type !== "stco" && table.type !== "co64") return table;
  const before = table.type === "co64" ? 8 : 4;
  const after = isLarge ? 8 : before;
  const count = Math.max(Math.floor((table.data.length - TABLE_HEAD) / before), 0);
  const data = new Uint8Array(TABLE_HEAD + count * after);
  data.set(table.data.subarray(0, TABLE_HEAD));
  const view = new DataView(data.buffer);
  for (let at = 0; at < count; at++) {
    const offset = bigEndian(table.data, TABLE_HEAD + at * before, before) + shift;
    if (after === 8) view.setBigUint64(TABLE_HEAD + at * 8, BigInt(offset));
    else view.setUint32(TABLE_HEAD + at * 4, offset);
  }
  return { type: after === 8 ? "co64" : "stco", data };
}

/** What `+faststart` does to an MP4 that ffmpeg has just written. Gives nothing unless the file ends with its index. */
export async function indexFirst(source: ByteSource): Promise<MovedIndex | undefined> {
  const boxes = await readBoxes(source);
  const [first, last, from] = [boxes[0], boxes.at(-1), boxes.at(-2)?.end];
  if (first?.type !== "ftyp" || last?.type !== "moov" || last.end !== source.size || !from) return undefined;
  const moov = { type: "moov", data: await source.read(last.dataStart, last.end - last.dataStart) };
  const isLarge = source.size >= 2 ** 32;
  const shifted = (shift: number): HeldBox =>
    changed(moov, ["trak", "mdia", "minf", "stbl"], (tables) =>
      tables.map((each) => shiftedTable(each, shift, isLarge)),
    );
  // Wider offsets make the index longer, so its length is found first.
  return { index: boxBytes([shifted(shifted(0).data.length + BOX_HEAD)]), from, to: first.end };
}
