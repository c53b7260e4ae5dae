import { minBy, sumBy } from "es-toolkit";
import { ascii, type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import { readBoxes } from "../../containers/mp4.ts";
import type { SideData } from "../../info/ffprobe-json.ts";
import { OPENING_PACKETS } from "../../info/video-from-probe.ts";
import type { FoundFile, FoundStream, Timed } from "../found.ts";
import { describePicture, PICTURE_HEAD } from "../picture/describe.ts";
import { describeSound, maySwitch, packetsWanted } from "../sound/describe.ts";
import { TagList } from "../tag-list.ts";
import { known, sure } from "../unsure.ts";
import { bitratesOf, playedTicks } from "./bitrates.ts";
import { statedBitrate, statedPicture, statedSound } from "./entries.ts";
import { addTags, hasFreeFormTags } from "./tags.ts";
import { readTrack, type Track, timingIn } from "./track.ts";
import { dataAt, expectOnly, type Node, nodeAt, readTree } from "./tree.ts";

const SECONDS_FROM_1904 = 2_082_844_800;
/** ffprobe 5 takes the length from the movie's header, and later versions from its tracks. */
const LENGTH_SLACK = 0.1;
const MOST_TRACKS = 100;

export async function readMp4(source: ByteSource): Promise<FoundFile> {
  const boxes = await readBoxes(source, undefined, "moof");
  sure(boxes.at(-1)?.type !== "moof", "a film in fragments");
  expectOnly(boxes, /^(ftyp|moov|mdat|uuid)$/);
  const [brands, index] = ["ftyp", "moov"].map((wanted) => boxes.find(({ type }) => type === wanted));
  sure(brands && index && boxes.at(-1)?.end === source.size, "a file that is cut short, or damaged");
  const movie = await readTree(source, index);
  expectOnly(movie.children, /^(mvhd|iods|trak|udta|meta)$/);
  sure(movie.children.length < MOST_TRACKS, "very many tracks");
  const header = dataAt(movie, "mvhd");
  const { clock, ticks, end } = timingIn(header);
  sure(rotationBy(header.subarray(end + 16)) === 0, "a movie that is turned as a whole");

  const tracks = movie.children.flatMap((node) => (node.type === "trak" ? readTrack(node, clock, source.size) : []));
  const chapterTrack = chapterTrackOf(tracks);
  const played = tracks.filter(({ handler }) => handler === "vide" || handler === "soun");
  const span = Math.max(...played.map(({ end }) => end)) - Math.min(...played.map(({ start }) => start));
  sure(played.length === 0 || Math.abs(ticks / clock - span) < LENGTH_SLACK, "a film of two lengths");

  const tags = new TagList();
  tags.set("major_brand", ascii(await source.read(brands.dataStart, 4), 0, 4));
  for (const name of ["minor_version", "compatible_brands"]) tags.set(name, "");
  const made = bigEndian(header, 4, header[0] === 1 ? 8 : 4);
  const seconds = made >= SECONDS_FROM_1904 ? made - SECONDS_FROM_1904 : made;
  if (made) tags.set("creation_time", new Date(Math.min(seconds, 2 ** 32) * 1000).toISOString());
  const covers = await addTags(source, movie, tags);
  // Tags before the tracks are read otherwise: a cover takes the first place among the streams, and some are lost.
  const isTaggedFirst = /(udta|meta).*trak/.test(movie.children.map(({ type }) => type).join());
  sure(!isTaggedFirst || (covers.length === 0 && !hasFreeFormTags(movie)), "an unusual header");

  const mediaBytes = sumBy(boxes, ({ type, dataStart, end }) => (type === "mdat" ? end - dataStart : 0));
  const stated = tracks.map((track) => ({ track, stated: statedAverage(track) }));
  const bitrates = await bitratesOf(source, stated, mediaBytes);
  const streams: FoundStream[] = [];
  for (const [at, track] of tracks.entries()) {
    const { id, entry, count, disposition } = track;
    const found = await contentOf(source, track, bitrates[at] ?? 0, track === chapterTrack);
    const own = { id: `0x${id.toString(16)}`, codec_tag_string: entry.type, nb_frames: `${count}`, disposition };
    streams.push({ ...found, stream: { bit_rate: `${bitrates[at]}`, ...found.stream, ...own, tags: track.tags } });
  }
  return {
    format: { format_name: "mov,mp4", duration: (ticks / clock).toFixed(6), tags: tags.tags },
    chapters: chaptersOf(movie, chapterTrack),
    streams: [...streams, ...covers],
    opening: openingOf(tracks, chapterTrack, OPENING_PACKETS - covers.length),
  };
}

function statedAverage({ handler, entry }: Track): number | undefined {
  if (handler === "soun") return statedSound(entry).bitrate || statedBitrate(entry);
  return handler === "vide" ? statedBitrate(entry) : undefined;
}

async function contentOf(source: ByteSource, track: Track, bitrate: number, isChapters: boolean): Promise<FoundStream> {
  const { handler, entry, packets, start } = track;
  if (isChapters) return { stream: { codec_type: "data", codec_name: "bin_data" } };
  if (/^(sbtl|text)$/.test(handler) && entry.type === "tx3g")
    return { stream: { codec_type: "subtitle", codec_name: "mov_text" } };
  // What an iPhone notes of faces and of its own movement.
  if (handler === "meta" && entry.type === "mebx") return { stream: { codec_type: "data" } };
  sure(packets.length > 0, "a track without packets");
  if (handler === "vide") return { ...(await pictureOf(source, track)), start };
  sure(handler === "soun", `a track in ${entry.type}`);
  const sound = { ...statedSound(entry), bitrate };
  const first: Uint8Array[] = [];
  const wanted = [...packets.slice(0, packetsWanted(sound.codec)), ...(maySwitch(sound) ? packets.slice(-1) : [])];
  for (const { offset, size } of wanted) first.push(await source.read(offset, size));
  return { ...describeSound(sound, first), start };
}

async function pictureOf(source: ByteSource, track: Track): Promise<FoundStream> {
  const { node, entry, packets, clock, count, start } = track;
  const { offset, size, shown } = known(packets[0], "a track without packets");
  // ffprobe then decodes no first frame.
  sure(shown > start - 1e-6, "a film whose first frames are hidden");
  const stated = statedPicture(entry);
  const header = dataAt(node, "tkhd");
  const placing = header.subarray(header[0] === 1 ? 52 : 40);
  const [across, down] = [bigEndian(placing, 36, 2), bigEndian(placing, 40, 2)];
  const isStretched = across > 0 && down > 0 && (across !== stated.width || down !== stated.height);
  const turn: SideData = { side_data_type: "Display Matrix", rotation: rotationBy(placing) };
  return describePicture(
    {
      ...stated,
      aspect: stated.aspect ?? (isStretched ? `${stated.height * across}:${stated.width * down}` : undefined),
      rate: [count * clock, await playedTicks(source, track)],
      sideData: [...stated.sideData, turn],
    },
    { bytes: await source.read(offset, Math.min(size, PICTURE_HEAD)), size },
    packets.map((packet) => packet.shown),
  );
}

const TURNS: Record<string, number> = { "1,0,0,1": 0, "0,1,-1,0": -90, "-1,0,0,-1": 180, "0,-1,1,0": 90 };

const rotationBy = (matrix: Uint8Array): number =>
  known(
    TURNS[[0, 4, 12, 16].map((at) => (bigEndian(matrix, at, 4) | 0) / 65_536).join()],
    "a mirrored or scaled picture",
  );

function chapterTrackOf(tracks: readonly Track[]): Track | undefined {
  const named = tracks.flatMap(({ node }) => nodeAt(node, "tref", "chap") ?? []);
  if (named.length === 0) return undefined;
  const ids = new Set(named.map(({ data }) => (data.length === 4 ? bigEndian(data, 0, 4) : -1)));
  const track = tracks.find(({ id }) => ids.has(id));
  sure(ids.size === 1 && track?.handler === "text" && track.count === track.packets.length, "unusual chapters");
  // ffmpeg drops the ones that an edit leaves out.
  sure(
    track.packets.every(({ shown, size }) => shown >= 0 && shown < track.end && size >= 2),
    "unusual chapters",
  );
  return track;
}

/** Nero's list is read first, and a chapter track then takes the places of as many. */
function chaptersOf(movie: Node, track: Track | undefined): FoundFile["chapters"] {
  const list = dataAt(movie, "udta", "chpl");
  const starts = track?.packets.map(({ shown }) => shown) ?? [];
  let at = list[0] ? 9 : 5;
  for (let row = 0; row < (list[list[0] ? 8 : 4] ?? 0); row++) {
    starts[row] ??= bigEndian(list, at, 8) / 1e7;
    at += 9 + (list[at + 8] ?? 0);
    sure(at <= list.length, "unusual chapters");
  }
  return starts.map((start) => ({ start_time: start.toFixed(6) }));
}

/** The pictures among the first packets. ffmpeg reads in the order of the file, unless a track falls a second behind. */
function openingOf(tracks: readonly Track[], skipped: Track | undefined, count: number): Timed[] {
  const queues = tracks.map((track, index) => ({ track, index, packets: track.packets.toReversed() }));
  const timed: Timed[] = [];
  for (let left = count; left > 0; ) {
    const waiting = queues.filter(({ packets }) => packets.length > 0);
    const earliest = Math.min(...waiting.map(({ packets }) => packets.at(-1)?.decoded ?? 0));
    const due = waiting.filter(({ packets }) => (packets.at(-1)?.decoded ?? 0) - earliest <= 1);
    const next = minBy(due, ({ packets }) => packets.at(-1)?.offset ?? 0);
    const packet = next?.packets.pop();
    if (!next || !packet) break;
    if (next.track.handler === "vide") timed.push({ index: next.index, seconds: packet.shown });
    if (next.track !== skipped) left--;
  }
  return timed;
}
