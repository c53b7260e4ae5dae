import type { Crc32 } from "../../../base/bytes/crc32.ts";
import type { Element } from "../ebml.ts";
import { UnusualFile } from "../unusual.ts";
import { AddedBlocks } from "./added.ts";
import type { Block } from "./block.ts";
import type { Input } from "./input.ts";
import type { AddedMatroska, RemuxJob } from "./job.ts";
import type { Output } from "./output.ts";
import { readClusters } from "./read-clusters.ts";
import { Tally } from "./statistics.ts";
import type { OutputTrack } from "./tracks.ts";
import type { ClusterWriter } from "./write-clusters.ts";

export type Loom = { job: RemuxJob; main: Input; tracks: OutputTrack[]; output: Output; writer: ClusterWriter };

/** The elements that stood between and after the main file's clusters, and what all its tracks held. */
export type Woven = { sections: Element[]; tallies: Tally[] };

const MOST_SECTIONS = 100_000;

function byNumber(tracks: readonly OutputTrack[], file?: AddedMatroska): Map<number, OutputTrack[]> {
  const own = tracks.filter((track) => track.file === file);
  return new Map(own.map(({ from }) => [from.number, own.filter((track) => track.from === from)]));
}

/** Writes the main file's blocks in their order, and each added block before the first of them that is later. */
export async function weave(loom: Loom, crc32: Crc32): Promise<Woven> {
  const { main, tracks } = loom;
  const added = [...new Map(tracks.map(({ file, input }) => [file, input]))].flatMap(([file, input]) => {
    const clock = { delay: file?.delay ?? 0, nanosecondsPerTick: main.nanosecondsPerTick };
    return file ? [new AddedBlocks(input, byNumber(tracks, file), clock, crc32)] : [];
  });
  try {
    for (const blocks of added) await blocks.refill();
    return await weaveInto(loom, added, crc32);
  } finally {
    for (const blocks of added) await blocks.close();
  }
}

async function weaveInto(loom: Loom, added: readonly AddedBlocks[], crc32: Crc32): Promise<Woven> {
  const { job, main, tracks, output, writer } = loom;
  const tick = main.nanosecondsPerTick;
  const kept = byNumber(tracks);
  const own = new Map(main.tracks.map((track) => [track.number, { type: track.type, tally: new Tally(track) }]));
  const sections: Element[] = [];
  let clock: { first: number; now: number } | undefined;
  // The loop runs for every block of a film, so it waits only where there is something to wait for.
  let nextAdded = await addBefore(loom, added, -Infinity);
  for await (const { items, reached } of readClusters(main, crc32)) {
    for (const item of items) {
      if (item.kind === "block") {
        const { block } = item;
        const source = own.get(block.track);
        source?.tally.add(block, block.time * tick, block.duration && block.duration * tick);
        // A subtitle may be stored long before its time.
        if (nextAdded < block.time && source?.type !== "subtitle") nextAdded = await addBefore(loom, added, block.time);
        for (const track of kept.get(block.track) ?? []) {
          if (mustSendBefore(loom, block, track, block.time)) await output.send();
          writer.write(block, track, block.time);
        }
      } else if (item.kind === "cluster") {
        const { time } = item.head;
        if (!clock) writer.follow({ ...item.head, time: Math.max(Math.min(time, nextAdded), 0) });
        if (nextAdded < time) nextAdded = await addBefore(loom, added, time);
        writer.follow(item.head);
        clock = { first: clock?.first ?? time, now: Math.max(clock?.now ?? 0, time) };
      } else if (item.kind === "unknown") {
        if (writer.isBetweenClusters && output.isDue) await output.send();
        writer.writeUnknown(item.piece);
      } else if (sections.push(item.place) > MOST_SECTIONS) throw new UnusualFile("Much lies between the clusters");
    }
    job.signal?.throwIfAborted();
    const seconds = clock ? ((clock.now - clock.first) * tick) / 1e9 : 0;
    await job.onProgress?.({ fraction: reached / main.source.size, seconds });
  }
  await addBefore(loom, added, Infinity);
  writer.close();
  return { sections, tallies: [...own.values()].map(({ tally }) => tally) };
}

function mustSendBefore({ writer, output }: Loom, block: Block, track: OutputTrack, time: number): boolean {
  writer.makeWayFor(block, track, time);
  return writer.isBetweenClusters && output.isDue;
}

/** Writes the added blocks that are earlier than `limit`, and gives the time of the next. */
async function addBefore(loom: Loom, added: readonly AddedBlocks[], limit: number): Promise<number> {
  for (;;) {
    let first = added[0];
    for (const blocks of added) if (first && blocks.time < first.time) first = blocks;
    if (!first?.block || first.time >= limit) return first?.time ?? Infinity;
    for (const track of first.tracks.get(first.block.track) ?? []) {
      const time = first.timeIn(track);
      if (mustSendBefore(loom, first.block, track, time)) await loom.output.send();
      loom.writer.write(first.block, track, time);
    }
    first.step();
    if (first.block) continue;
    loom.job.signal?.throwIfAborted();
    await first.refill();
  }
}
