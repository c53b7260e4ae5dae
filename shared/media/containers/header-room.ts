import { joinBytes } from "../../base/bytes/build.ts";
import type { ByteSource, Patch } from "../../base/bytes/byte-source.ts";
import { atmosComplexity } from "../info/object-sound.ts";
import { box, boxBytes, changed, type HeldBox, inside } from "./box-tree.ts";
import { child, children } from "./ebml.ts";
import { element, SMALLEST_VOID, voidElement } from "./ebml-writer.ts";
import { ID, openMatroska, readSection, trackEntries } from "./matroska.ts";
import { withMatroskaMarks } from "./matroska-marks.ts";
import { type Box, boxAt, findBoxes } from "./mp4.ts";
import { withAtmosMark, withMp4Marks } from "./mp4-marks.ts";
import { samplesOf } from "./mp4-samples.ts";
import { withTags } from "./mp4-tags.ts";
import type { PictureMarks } from "./picture-marks.ts";

// Some marks need more room than ffmpeg's header has. So ffmpeg is given a padded name for a track, and the marks then
// take the padding's place. The header keeps its length, no byte of the film moves, and every offset stays right.
// Where the room is not as asked for, nothing is written, and verification finds the marks missing.

/** What is added to one track, and the bytes of padding after its name. */
export type TrackAdditions = { room: number; marks?: PictureMarks; isSquare?: boolean; atmos?: boolean };
export type Additions = { tracks: TrackAdditions[]; tags: [string, string][] };

export const paddedName = (name: string | undefined, room: number): string => `${name ?? ""}${"#".repeat(room)}`;

const unpadded = (name: Uint8Array, room: number): Uint8Array => name.subarray(0, Math.max(name.length - room, 0));

export async function matroskaAdditions(source: ByteSource, { tracks }: Additions): Promise<Patch[]> {
  const file = await openMatroska(source);
  const section = file && (await readSection(source, file, ID.tracks));
  if (!section) return [];
  const { bytes, offset } = section;
  return trackEntries(section).flatMap((entry, index) => {
    const { room = 0, marks = {}, isSquare } = tracks[index] ?? {};
    if (room === 0 || !child(bytes, entry, ID.name)) return [];
    const content = joinBytes(
      children(bytes, entry).map((each) => {
        if (each.id === ID.video) return withMatroskaMarks(bytes, each, marks, isSquare);
        if (each.id !== ID.name) return bytes.subarray(each.start, each.end);
        const name = unpadded(bytes.subarray(each.dataStart, each.end), room);
        return name.length > 0 ? element(ID.name, name) : [];
      }),
    );
    const spare = entry.end - entry.dataStart - content.length;
    if (spare < SMALLEST_VOID) return [];
    return [{ offset: offset + entry.dataStart, bytes: joinBytes([content, voidElement(spare)]) }];
  });
}

export async function mp4Additions(source: ByteSource, { tracks, tags }: Additions): Promise<Patch[]> {
  const [place] = await findBoxes(source, undefined, "moov");
  if (!place) return [];
  const complexities: (number | undefined)[] = [];
  for (const [index, track] of (await findBoxes(source, place, "trak")).entries()) {
    complexities.push(tracks[index]?.atmos ? await complexityOf(source, track) : undefined);
  }
  const written: HeldBox = { type: "moov", data: await source.read(place.dataStart, place.end - place.dataStart) };
  const marked = changed(written, [], (boxes) => {
    const traks = boxes.filter(({ type }) => type === "trak");
    return boxes.map((each) => withAdditions(each, tracks[traks.indexOf(each)], complexities[traks.indexOf(each)]));
  });
  const movie = withTags(marked, tags);
  const spare = written.data.length - movie.data.length - 8;
  return spare < 0
    ? []
    : [{ offset: place.dataStart - 8, bytes: boxBytes([movie, box("free", new Uint8Array(spare))]) }];
}

function withAdditions(track: HeldBox, additions: TrackAdditions | undefined, complexity: number | undefined): HeldBox {
  if (!additions?.room) return track;
  const named = changed(track, ["udta"], (boxes) =>
    boxes
      .map((each) => (each.type === "name" ? box("name", unpadded(each.data, additions.room)) : each))
      .filter(({ type, data }) => type !== "name" || data.length > 0),
  );
  const tidy = changed(named, [], (boxes) => boxes.filter((each) => each.type !== "udta" || inside(each).length > 0));
  if (additions.marks) return withMp4Marks(tidy, additions.marks);
  return complexity === undefined ? tidy : withAtmosMark(tidy, complexity);
}

const MOST_SAMPLES = 200;

async function complexityOf(source: ByteSource, track: Box): Promise<number | undefined> {
  const table = await boxAt(source, track, "mdia", "minf", "stbl");
  let seen = 0;
  for await (const { offset, size } of table ? samplesOf(source, table) : []) {
    const complexity = atmosComplexity(await source.read(offset, size));
    if (complexity !== undefined || ++seen === MOST_SAMPLES) return complexity;
  }
  return undefined;
}
