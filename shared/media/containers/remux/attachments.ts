import { type ByteSource, littleEndian } from "../../../base/bytes/byte-source.ts";
import type { Crc32 } from "../../../base/bytes/crc32.ts";
import type { Element } from "../ebml.ts";
import { crcElement, elementHead } from "../ebml-writer.ts";
import { uidOf } from "../edit/matroska-fields.ts";
import { ID } from "../matroska.ts";
import { childrenAt } from "../matroska-attachments.ts";
import { UnusualFile, WrongChecksum } from "../unusual.ts";
import { dataAt, type Input } from "./input.ts";
import type { Output } from "./output.ts";
import { chunksOf, damageAt } from "./pieces.ts";

/** The children of the Attachments element that stay, which are never held in memory, and the UIDs of those that go. */
export type Attachments = { kept: Element[]; crc?: number; gone: Set<string> };

const FILE_UID = 0x46ae;

export async function chooseAttachments(
  { source, places, tracks }: Input,
  dropped: ReadonlySet<number>,
  crc32: Crc32,
): Promise<Attachments> {
  const place = places.find(({ id }) => id === ID.attachments);
  const all = place ? await wholeChildren(source, place) : [];
  const chosen: Attachments = { kept: [], gone: new Set() };
  let index = tracks.length;
  for (const file of all.filter(({ id }) => id !== ID.crc && id !== ID.void)) {
    const fields = file.id === ID.attachedFile ? await wholeChildren(source, file) : [];
    const field = (wanted: number): Element | undefined => fields.find(({ id }) => id === wanted);
    const [content, uid] = [field(ID.fileData), field(FILE_UID)];
    // ffmpeg makes no stream of one that lacks any of these.
    const isStream = field(ID.fileName) && field(ID.fileMimeType) && content && content.end > content.dataStart;
    if (!isStream || !dropped.has(index++)) chosen.kept.push(file);
    else if (uid && uid.end - uid.dataStart <= 8) chosen.gone.add(uidOf({ data: await dataAt(source, uid) }));
  }
  if ([...dropped].some((each) => each < tracks.length || each >= index)) {
    throw new UnusualFile("An attachment is not where ffmpeg found it");
  }
  if (!chosen.kept.some(({ id }) => id === ID.attachedFile)) return { ...chosen, kept: [] };
  const [first, ...rest] = all;
  if (first?.id !== ID.crc) return chosen;
  const stated = littleEndian(await source.read(first.dataStart, 4), 0, 4);
  if (stated !== (await sumOf(source, rest, crc32))) throw new WrongChecksum("The attachments' checksum is wrong");
  return { ...chosen, crc: chosen.kept.length === rest.length ? stated : await sumOf(source, chosen.kept, crc32) };
}

async function wholeChildren(source: ByteSource, parent: Element): Promise<Element[]> {
  const found = await childrenAt(source, parent);
  if ((found.at(-1)?.end ?? parent.dataStart) !== parent.end) throw damageAt(parent.start);
  return found;
}

async function sumOf(source: ByteSource, places: readonly Element[], crc32: Crc32): Promise<number> {
  let sum = 0;
  for (const { start, end } of places) for await (const chunk of chunksOf(source, start, end)) sum = crc32(chunk, sum);
  return sum;
}

export async function writeAttachments(
  output: Output,
  source: ByteSource,
  { kept, crc }: Attachments,
  signal?: AbortSignal,
): Promise<void> {
  const checksum = crc === undefined ? new Uint8Array() : crcElement(crc);
  const size = kept.reduce((sum, { start, end }) => sum + end - start, checksum.length);
  output.append(elementHead(ID.attachments, size));
  output.append(checksum);
  for (const place of kept) await output.copy(source, place, signal);
}
