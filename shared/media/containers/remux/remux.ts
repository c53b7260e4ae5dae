import { joinBytes } from "../../../base/bytes/build.ts";
import type { ByteSink } from "../../../base/bytes/byte-sink.ts";
import { type Crc32, crc32 as portableCrc32 } from "../../../base/bytes/crc32.ts";
import type { Element } from "../ebml.ts";
import { crcElement, elementHead, partsOf, partWith } from "../ebml-writer.ts";
import { ID } from "../matroska.ts";
import { UnusualFile } from "../unusual.ts";
import { chooseAttachments, writeAttachments } from "./attachments.ts";
import type { Cues } from "./cues.ts";
import { front, type Listed, opening, roomFor, sectionsOf } from "./header.ts";
import { EDITED, floatOf, type Input, openInput } from "./input.ts";
import type { AddedMatroska, RemuxJob } from "./job.ts";
import { Output } from "./output.ts";
import type { Tally } from "./statistics.ts";
import { type OutputTrack, outputTracks } from "./tracks.ts";
import { weave } from "./weave.ts";
import { ClusterWriter } from "./write-clusters.ts";

const MADE_ANEW: number[] = [ID.void, ID.seekHead, ID.cues];
const CARRIED_OVER = [...EDITED, ID.attachments];

/**
 * Writes a Matroska file from the blocks of others: the header, attachments, clusters and index, in this order. The
 * header is written once more at the end. Throws `UnusualFile` for input that is damaged, or better left to ffmpeg.
 */
export async function remuxMatroska(job: RemuxJob, sink: ByteSink): Promise<void> {
  const output = new Output(sink);
  try {
    const header = await writeBody(job, output);
    await output.send();
    await output.idle();
    await sink.write(0, [header]);
  } finally {
    // No write may outlive a failure, since the caller then removes the file.
    await output.idle().catch(() => {});
  }
}

/** Gives the header, for which it has left room. */
async function writeBody(job: RemuxJob, output: Output): Promise<Uint8Array> {
  const { crc32 = portableCrc32, signal } = job;
  const main = await openInput(job.main);
  const added = new Map<AddedMatroska, Input>();
  for (const { file } of job.tracks) if (file && !added.has(file)) added.set(file, await openInput(file.content));
  const tracks = outputTracks(job, main, added);
  const attachments = await chooseAttachments(main, job.droppedAttachments ?? new Set(), crc32);
  const gone = {
    tracks: new Set(main.tracks.map(({ uid }) => uid).filter((uid) => tracks.every((track) => track.uid !== uid))),
    attachments: attachments.gone,
    chapters: Boolean(job.dropsChapters),
  };

  const segmentStart = opening(main, 0).length;
  const room = roomFor(sectionsOf(job, main, tracks, gone, 1), tracks.length);
  output.append(new Uint8Array(segmentStart + room));
  const listed: Listed[] = [];
  if (attachments.kept.length > 0) {
    listed.push({ id: ID.attachments, position: output.offset - segmentStart });
    await writeAttachments(output, main.source, attachments, signal);
  }
  const early = main.places.filter(({ start }) => start < main.firstCluster);
  for (const place of early.filter(isUnknown)) await output.copy(main.source, place, signal);

  const { nanosecondsPerTick } = main;
  const writer = new ClusterWriter(output, { segmentStart, nanosecondsPerTick, tracks, crc32 });
  const { sections, tallies } = await weave({ job, main, tracks, output, writer }, crc32);
  assertAllWasFound(main, sections);
  const position = output.offset - segmentStart;
  if (writeCues(output, writer.cues, main.info[0] === ID.crc ? crc32 : undefined))
    listed.push({ id: ID.cues, position });
  for (const place of sections.filter(isUnknown)) await output.copy(main.source, place, signal);

  const header = sectionsOf(job, main, tracks, gone, durationOf(main, tracks, tallies));
  return joinBytes([opening(main, output.offset - segmentStart), front(header, listed, room, main.info)]);
}

const isUnknown = ({ id }: Element): boolean => !MADE_ANEW.includes(id) && !CARRIED_OVER.includes(id);

/** The header was made from what the seek heads list, which must be what lies among the clusters. */
function assertAllWasFound({ places, firstCluster }: Input, met: readonly Element[]): void {
  const late = (all: readonly Element[]): string =>
    all.flatMap(({ id, start }) => (start >= firstCluster && CARRIED_OVER.includes(id) ? [start] : [])).join();
  if (late(places) !== late(met)) throw new UnusualFile("A part of the header is not where the file says");
}

/** Says whether there were any. */
function writeCues(output: Output, cues: Cues, crc32?: Crc32): boolean {
  const parts = cues.encoded();
  if (parts.length === 0) return false;
  if (crc32) parts.unshift(crcElement(parts.reduce((sum, part) => crc32(part, sum), 0)));
  const size = parts.reduce((sum, { length }) => sum + length, 0);
  for (const part of [elementHead(ID.cues, size), ...parts]) output.append(part);
  return true;
}

/** In ticks. The stated one stays unless the longest track is another. ffmpeg counts from zero, and mkvmerge from the first block. */
function durationOf(main: Input, tracks: readonly OutputTrack[], tallies: readonly Tally[]): number {
  const spanOf = (all: readonly { tally: Tally; lead?: number }[]): { start: number; end: number } => {
    const end = Math.max(0, ...all.map(({ tally, lead = 0 }) => tally.end - lead));
    const start = Math.min(end, ...all.map(({ tally }) => tally.start));
    return { start: Math.max(start, 0) / main.nanosecondsPerTick, end: end / main.nanosecondsPerTick };
  };
  const [was, is] = [spanOf(tallies.map((tally) => ({ tally }))), spanOf(tracks)];
  const stated = floatOf(partWith(partsOf(main.info), ID.duration));
  if (!stated) return is.end - is.start;
  if (is.end === was.end) return stated;
  const countsFromZero = stated > was.end - was.start / 2;
  return (is.end > was.end ? Math.max : Math.min)(stated, is.end - (countsFromZero ? 0 : is.start));
}
