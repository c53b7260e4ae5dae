import { ascii, type ByteSource } from "../../base/bytes/byte-source.ts";
import { child, children, numberIn, textIn } from "./ebml.ts";
import { ID, openMatroska, readSection, type Section, trackEntries } from "./matroska.ts";
import { matroskaMarks } from "./matroska-marks.ts";
import { repeatedTags } from "./matroska-tags.ts";
import { looksLikeMp4, readBoxes } from "./mp4.ts";
import { type Mp4Track, readMp4Tracks } from "./mp4-marks.ts";
import type { PictureMarks } from "./picture-marks.ts";

/** What a file's own structure says and ffprobe does not. */
export type Structure = {
  flavour?: "webm" | "m2ts";
  /** The header promises more bytes than the file has. */
  truncated: boolean;
  /** A list of other files, which ffmpeg would follow. */
  playlist?: boolean;
  indexFirst?: boolean;
  /** What ffmpeg cannot carry into a new file, in words. */
  beyondFfmpeg?: string[];
  /** Matroska's tracks, by stream index. */
  tracks?: { codecId?: string; language?: string; marks?: PictureMarks }[];
  mp4Tracks?: Mp4Track[];
};

/** Of what is beyond ffmpeg, these belong to the chapters, the margins to a track, and the rest to the segment. */
export const CHAPTER_EXTRAS = {
  editions: "the further chapter editions",
  order: "the play order of ordered chapters",
  nesting: "nested chapters",
  titles: "chapter titles in further languages",
};
export const CROP_MARGINS = "the picture's crop margins";

const CROP_IDS = [0x54aa, 0x54bb, 0x54cc, 0x54dd];
const CHAPTER_TITLE = 0x80;

export async function inspect(source: ByteSource): Promise<Structure> {
  const head = await source.read(0, 400);
  if (/^(ï»¿)?\s*(#EXTM3U|ffconcat |file\s|<\?xml|<MPD|\[playlist\])/i.test(ascii(head, 0, 64))) {
    return { truncated: false, playlist: true };
  }
  if (looksLikeMp4(head)) return inspectMp4(source);
  if (ascii(head, 0, 4) === "RIFF") {
    const declared = head.length >= 8 ? new DataView(head.buffer, head.byteOffset).getUint32(4, true) : 0;
    // A writer that cannot seek leaves all ones here.
    return { truncated: declared !== 0xffffffff && declared > source.size };
  }
  if (head[4] === 0x47 && head[196] === 0x47 && head[388] === 0x47) return { truncated: false, flavour: "m2ts" };
  return inspectMatroska(source);
}

async function inspectMp4(source: ByteSource): Promise<Structure> {
  const boxes = await readBoxes(source);
  const types = boxes.map((box) => box.type);
  const movie = boxes.find((box) => box.type === "moov" && box.end <= source.size);
  return {
    mp4Tracks: movie && (await readMp4Tracks(source, movie)),
    truncated:
      (types.includes("mdat") && !types.includes("moov")) ||
      boxes.some((box) => box.end > source.size && ["mdat", "moov", "moof"].includes(box.type)),
    indexFirst: types.find((type) => type === "moov" || type === "mdat") === "moov",
  };
}

async function inspectMatroska(source: ByteSource): Promise<Structure> {
  const file = await openMatroska(source);
  if (!file) return { truncated: false };
  const section = await readSection(source, file, ID.tracks);
  const info = await readSection(source, file, ID.info);
  const repeated = repeatedTags(info, await readSection(source, file, ID.tags));
  return {
    flavour: file.docType === "webm" ? "webm" : undefined,
    truncated: Number.isFinite(file.segment.end) && file.segment.end > source.size,
    beyondFfmpeg: beyondFfmpeg(info, section, await readSection(source, file, ID.chapters), repeated),
    tracks:
      section &&
      trackEntries(section).map((entry) => ({
        codecId: textIn(section.bytes, child(section.bytes, entry, ID.codecId)),
        language: textIn(section.bytes, child(section.bytes, entry, ID.languageBcp47)),
        marks: matroskaMarks(section.bytes, entry),
      })),
  };
}

function isCropped(tracks: Section): boolean {
  const videos = trackEntries(tracks).flatMap((entry) => child(tracks.bytes, entry, ID.video) ?? []);
  return videos.some((video) => CROP_IDS.some((id) => numberIn(tracks.bytes, child(tracks.bytes, video, id))));
}

function beyondFfmpeg(
  info: Section | undefined,
  tracks: Section | undefined,
  chapters: Section | undefined,
  repeated: string[],
): string[] {
  const bytes = chapters?.bytes ?? new Uint8Array();
  const editions = children(bytes).filter(({ id }) => id === ID.edition);
  const atoms = editions.flatMap((edition) => children(bytes, edition)).filter(({ id }) => id === ID.chapter);

  return [
    info !== undefined &&
      [ID.previousUid, ID.nextUid].some((id) => child(info.bytes, undefined, id)) &&
      "the links to the files before and after it",
    editions.length > 1 && CHAPTER_EXTRAS.editions,
    editions.some((edition) => numberIn(bytes, child(bytes, edition, ID.editionOrdered))) && CHAPTER_EXTRAS.order,
    atoms.some((atom) => child(bytes, atom, ID.chapter)) && CHAPTER_EXTRAS.nesting,
    atoms.some((atom) => children(bytes, atom).filter(({ id }) => id === CHAPTER_TITLE).length > 1) &&
      CHAPTER_EXTRAS.titles,
    tracks !== undefined && isCropped(tracks) && CROP_MARGINS,
    repeated.length > 0 && `more than one value of a tag (${repeated.slice(0, 6).join(", ")})`,
  ].filter((each) => each !== false);
}
