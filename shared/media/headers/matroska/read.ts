import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import { readElement } from "../../containers/ebml.ts";
import { HEADER_PARTS, ID, type Matroska, openMatroska, readSection } from "../../containers/matroska.ts";
import { type AttachedFile, attachedFiles } from "../../containers/matroska-attachments.ts";
import { coverStream, type FoundFile, type FoundStream } from "../found.ts";
import { describePicture } from "../picture/describe.ts";
import { describeSound } from "../sound/describe.ts";
import { TagList } from "../tag-list.ts";
import { known, sure } from "../unsure.ts";
import { Fields } from "./fields.ts";
import { frameTimes } from "./frame-times.ts";
import { type Opening, OpeningWalk } from "./opening.ts";
import { addTags } from "./tags.ts";
import { readTrack } from "./tracks.ts";

/** The newest versions and longest numbers that ffmpeg reads, by the id of each field of the EBML header. */
const READABLE = { 17143: 1, 17029: 3, 17138: 4, 17139: 8 };
const PARTS: number[] = [...HEADER_PARTS, ID.seekHead, ID.cluster, ID.cues, ID.void, ID.crc];
const DATE = 0x4461;
const CHAPTER = { uid: 0x73c4, start: 0x91, end: 0x92, title: 0x80 };
const MOST_TRACKS = 250;
/** In bytes. More would hold up the agent's other work while it is taken apart. */
const LARGEST_PART = 1024 * 1024;

export async function readMatroska(source: ByteSource): Promise<FoundFile> {
  const file = known(await openMatroska(source), "a format other than Matroska and MP4");
  await checkLayout(source, file);
  const section = async (id: number): Promise<Fields> => {
    const found = await readSection(source, file, id);
    sure(found || !file.places.has(id), "a damaged header");
    sure((found?.bytes.length ?? 0) <= LARGEST_PART, "a very large header");
    return new Fields(found?.bytes);
  };
  const info = await section(ID.info);
  const tracks = (await section(ID.tracks)).all(ID.trackEntry).map(readTrack);
  sure(new Set(tracks.map(({ number }) => number)).size === tracks.length, "two tracks of one number");
  sure(tracks.length <= MOST_TRACKS, "very many tracks");
  const attachments = file.places.has(ID.attachments) ? await attachedFiles(source) : [];
  const tick = (info.number(ID.timestampScale) || 1e6) / 1e9;
  const duration = (info.float(ID.duration) ?? 0) * tick;
  sure(duration > 0 && duration < 1e7, "a film without a length");
  sure(tick <= 0.001, "a coarse clock");
  // In the order of the file: tags are mostly at its end.
  const firstCluster = known(file.places.get(ID.cluster), "a film without packets");
  const walk = new OpeningWalk(source, firstCluster, tick, tracks);
  await walk.findFirstPackets();
  const tags = new TagList();
  tags.set("title", info.text(ID.title));
  tags.set("encoder", info.text(ID.muxingApp));
  if (info.data(DATE)?.length === 8) {
    const milliseconds = Math.floor(Number(BigInt.asIntN(64, info.uid(DATE)) / 1000n) / 1000);
    tags.set("creation_time", new Date(Date.UTC(2001, 0) + milliseconds).toISOString());
  }
  const chapters = chaptersIn(await section(ID.chapters));
  addTags(await section(ID.tags), tags, tracks);
  const opening = await frameTimes(walk, info.text(ID.writingApp), source.size / duration);
  return {
    format: { format_name: "matroska,webm", duration: duration.toFixed(6), tags: tags.tags },
    chapters,
    streams: [...walk.openings.map(trackStream), ...attachments.map(attachmentStream)],
    opening,
  };
}

async function checkLayout(source: ByteSource, { docType, segment, places, isAmbiguous }: Matroska): Promise<void> {
  const { dataStart } = known(await readElement(source, 0), "a damaged header");
  const header = new Fields(await source.read(dataStart, segment.start - dataStart));
  const isReadable = Object.entries(READABLE).every(([id, most]) => (header.number(Number(id)) ?? 0) <= most);
  sure(isReadable && header.has(ID.docType) && /^(matroska|webm)$/.test(docType), "an unknown kind of Matroska");
  sure(segment.end <= source.size, "a file that is cut short, or still being written");
  sure(!isAmbiguous && [...places.keys()].every((id) => PARTS.includes(id)), "a header with unusual parts");
}

function trackStream({ track, start, times, packets }: Opening): FoundStream {
  const [first] = packets;
  const found: FoundStream =
    track.picture && first
      ? describePicture(track.picture, first, times)
      : track.sound
        ? describeSound(
            track.sound,
            packets.map(({ bytes }) => bytes),
          )
        : { stream: { codec_type: "subtitle", codec_name: track.subtitle } };
  const stream = { ...found.stream, disposition: track.disposition, tags: track.tags.tags };
  return { ...found, stream, start: track.subtitle ? undefined : start };
}

/** ffmpeg's codec for each kind of attachment that it knows, by the start of its MIME type. */
const COVERS = { "image/gif": "gif", "image/jpeg": "mjpeg", "image/png": "png", "image/tiff": "tiff" };
const ATTACHED = {
  "application/x-truetype-font": "ttf",
  "application/x-font": "ttf",
  "application/vnd.ms-opentype": "otf",
  binary: "bin_data",
};

function attachmentStream({ name, mimeType, description, size }: AttachedFile): FoundStream {
  sure(name && mimeType && size > 0 && !`${name}${mimeType}${description}`.includes("\0"), "an unusual attachment");
  const codecIn = (codecs: Record<string, string>): string | undefined =>
    Object.entries(codecs).find(([start]) => mimeType.startsWith(start))?.[1];
  const tags = { filename: name, mimetype: mimeType, ...(description && { title: description }) };
  const cover = codecIn(COVERS);
  if (cover) return { stream: { ...coverStream(cover), tags } };
  return { stream: { codec_type: "attachment", codec_name: codecIn(ATTACHED), extradata_size: size, tags } };
}

/** ffmpeg runs the editions together, and leaves out each chapter that starts no later than the one before. */
function chaptersIn(section: Fields): FoundFile["chapters"] {
  const starts = new Map<bigint, number>();
  let latest = 0;
  for (const atom of section.all(ID.edition).flatMap((edition) => edition.all(ID.chapter))) {
    const [uid, start] = [atom.uid(CHAPTER.uid), atom.number(CHAPTER.start)];
    sure(uid && start !== undefined && start <= (atom.number(CHAPTER.end) ?? start), "unusual chapters");
    // Only to meet any damage in them.
    atom.all(CHAPTER.title);
    if (latest > 0 && start <= latest) continue;
    starts.set(uid, start);
    latest = start;
  }
  return [...starts.values()].map((start) => ({ start_time: (start / 1e9).toFixed(6) }));
}
