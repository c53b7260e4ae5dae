import { isEqual } from "es-toolkit";
import { ascii, type ByteSource } from "../../../base/bytes/byte-source.ts";
import { type FileEdit, withEdit } from "../../../base/bytes/file-edit.ts";
import { FLAG_NAMES } from "../../info/media-info.ts";
import { type HeldBox, inside, tailOf } from "../box-tree.ts";
import { FILE_TEXTS, type HeaderChanges, type TrackChanges } from "../header-changes.ts";
import { type Box, isPadding, readBoxes } from "../mp4.ts";
import { ROLES } from "../mp4-roles.ts";
import { itemName } from "../mp4-tags.ts";
import { sameBytes } from "../packet.ts";
import { UnusualFile } from "../unusual.ts";
import { TEXT_TYPES } from "./mp4-texts.ts";
import { FORCED_BITS, HANDLER_LENGTH, hasRole, languageOffset, NAME_TYPES } from "./mp4-tracks.ts";
import { type ByteSpan, staysWithin, touches } from "./spans.ts";

/** A box that holds no others. One that no change can name, such as a sample table, is read only if it was touched. */
type Leaf = { path: string; content: Uint8Array | ByteSpan };

const HOLDERS = /^moov(\/trak\d+(\/mdia(\/minf(\/stbl)?)?)?)?$/;
const FIELDS = /^(udta|meta|tkhd|mdhd|hdlr|elng|stsd)$/;
const LARGEST_FIELD = 64 * 1024 * 1024;
const DEEPEST = 8;

export async function mp4Faults(source: ByteSource, edit: FileEdit, changes: HeaderChanges): Promise<string[]> {
  const edited = withEdit(source, edit);
  const [before, after] = [await readBoxes(source), await readBoxes(edited)];
  const isEditable = (box: Box): boolean => box.type === "moov" || isPadding(box);
  const spans = before.flatMap((box, at) =>
    isEditable(box) ? [{ start: before[at - 1]?.end ?? 0, end: box.end }] : [],
  );
  if (!staysWithin(edit.patches, [...spans, { start: source.size, end: edit.size }])) {
    return ["The edit touches more than the index"];
  }
  const order = (boxes: Box[]): unknown[] =>
    boxes.filter((box) => !isPadding(box)).map((box) => (isEditable(box) ? box.type : box));
  const [old, fresh] = [before, after].map((boxes) => boxes.find(({ type }) => type === "moov"));
  const isOne = before.filter(({ type }) => type === "moov").length === 1;
  if (!old || !fresh || !isOne || after.at(-1)?.end !== edit.size || !isEqual(order(before), order(after))) {
    return ["The file's boxes are not where they were"];
  }
  const [was, is] = [await leavesOf(source, old, "moov", changes), await leavesOf(edited, fresh, "moov", changes)];
  for (let at = 0; at < Math.max(was.length, is.length); at++) {
    const [one, other] = [was[at], is[at]];
    if (one && one.path === other?.path) {
      const isSpared =
        "start" in one.content && isEqual(one.content, other.content) && !touches(edit.patches, one.content);
      if (isSpared || sameBytes(await bytesOf(source, one.content), await bytesOf(edited, other.content))) continue;
    }
    return [`The index differs in what was not to change, at ${(one ?? other)?.path}`];
  }
  return [];
}

async function bytesOf(source: ByteSource, content: Leaf["content"]): Promise<Uint8Array> {
  if (!("start" in content)) return content;
  if (content.end - content.start > LARGEST_FIELD) throw new UnusualFile("A box of the index is too large");
  return source.read(content.start, content.end - content.start);
}

/** All that the box holds, without padding and without what the changes name. */
async function leavesOf(source: ByteSource, parent: Box, path: string, changes: HeaderChanges): Promise<Leaf[]> {
  const span = { start: parent.dataStart, end: parent.end };
  if (FIELDS.test(parent.type))
    return heldLeaves({ type: parent.type, data: await bytesOf(source, span) }, path, changes);
  if (!HOLDERS.test(path)) return [{ path, content: span }];
  const boxes = await readBoxes(source, parent);
  const end = boxes.at(-1)?.end ?? parent.dataStart;
  if (end > parent.end) throw new UnusualFile(`A box is longer than its parent, at ${path}`);
  const leaves: Leaf[][] = [];
  let tracks = 0;
  for (const box of boxes.filter((each) => !isPadding(each))) {
    leaves.push(await leavesOf(source, box, `${path}/${box.type}${box.type === "trak" ? tracks++ : ""}`, changes));
  }
  return [...leaves.flat(), { path, content: { start: end, end: parent.end } }];
}

function heldLeaves(held: HeldBox, path: string, changes: HeaderChanges, parent?: HeldBox): Leaf[] {
  const [, track, inTrack] = /^moov\/trak(\d+)\/(.*)$/s.exec(path) ?? [];
  if (!/^(udta|meta|keys|ilst)$/.test(held.type) || path.split("/").length > DEEPEST) {
    const content = inTrack
      ? unnamedInTrack(held, inTrack, changes.tracks.get(Number(track)) ?? {})
      : unnamedInFile(held, path, changes);
    return content ? [{ path, content }] : [];
  }
  const leaves = inside(held).flatMap((each) => {
    if (isPadding(each)) return [];
    const name =
      held.type === "keys"
        ? ascii(each.data, 0, 256)
        : held.type === "ilst" && parent
          ? itemName(parent, each)
          : each.type;
    return heldLeaves(each, `${path}/${name}`, changes, held);
  });
  return tailOf(held).length > 0 ? [...leaves, { path, content: tailOf(held) }] : leaves;
}

/** What must stay of a box outside the tracks. */
function unnamedInFile({ data }: HeldBox, path: string, changes: HeaderChanges): Uint8Array | undefined {
  const named = FILE_TEXTS.filter((name) => changes[name] !== undefined);
  const name = /^moov\/(?:(?:udta\/)?meta\/(?:ilst|keys)|udta)\/(.*)$/s.exec(path)?.[1] ?? "";
  const isText = named.some((text) => name.toLowerCase() === text || TEXT_TYPES[text].includes(name));
  const isCommentsCopy = path === "moov/udta/©des" && named.includes("comment");
  // A first text brings iTunes' list with it.
  const isListHandler = path === "moov/udta/meta/hdlr" && named.length > 0 && ascii(data, 8, 4) === "mdir";
  return isText || isCommentsCopy || isListHandler ? undefined : data;
}

/** What must stay of a track's box. */
function unnamedInTrack(
  held: HeldBox,
  path: string,
  { title, language, flags = {} }: TrackChanges,
): Uint8Array | undefined {
  const { type, data } = held;
  const masked = (offsets: readonly number[], bits: number): Uint8Array =>
    data.map((byte, at) => (offsets.includes(at) ? byte & ~bits : byte));
  if (title !== undefined) {
    if (path === "mdia/hdlr") return data.subarray(0, HANDLER_LENGTH);
    if (path === `udta/${type}` && NAME_TYPES.includes(type)) return undefined;
  }
  if (language !== undefined) {
    if (path === "mdia/mdhd") return masked([languageOffset(data), languageOffset(data) + 1], 0xff);
    if (path === "mdia/elng") return undefined;
  }
  if (flags.default !== undefined && path === "tkhd") return masked([3], 1);
  if (flags.forced !== undefined && path === "mdia/minf/stbl/stsd") {
    const texts = inside(held).filter((entry) => entry.type === "tx3g");
    return masked(
      texts.map((entry) => entry.data.byteOffset - data.byteOffset + 8),
      FORCED_BITS,
    );
  }
  const roles = FLAG_NAMES.flatMap((flag) => (flags[flag] === undefined ? [] : (ROLES[flag] ?? [])));
  return path === "udta/kind" && roles.some((role) => hasRole(held, role)) ? undefined : data;
}
