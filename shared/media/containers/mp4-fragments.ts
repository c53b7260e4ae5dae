import { type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { type Box, boxAt, findBoxes, readBoxes } from "./mp4.ts";
import { boxData, type Sample } from "./mp4-samples.ts";

// A fragmented MP4 lists its samples in a `moof` box before each stretch of data (ISO 14496-12, 8.8).

type Defaults = { duration: number; size: number };

const HEADER = { base: 1, description: 2, duration: 8, size: 0x10, fromFragment: 0x20000 } as const;
const RUN = { offset: 1, firstFlags: 4, duration: 0x100, size: 0x200, flags: 0x400, delay: 0x800 } as const;
/** A run may claim any number of samples that are all alike, and each of them has to be looked at. */
const BYTES_PER_SAMPLE = 2;

/** Reads, in turn, the fields that a box has only if their flag is set. */
function optionalFields(box: Uint8Array): (flag: number, width?: number) => number | undefined {
  const flags = bigEndian(box, 1, 3);
  let at = 8;
  return (flag, width = 4) => {
    if (!(flags & flag)) return undefined;
    at += width;
    return bigEndian(box, at - width, width);
  };
}

/** The samples of one track in all the fragments. `from` is where those in the movie's own table end. */
export async function* fragmentSamples(
  source: ByteSource,
  movie: Box,
  id: number,
  from: number,
): AsyncGenerator<Sample> {
  const extension = await boxAt(source, movie, "mvex");
  if (!extension) return;
  const defaults = new Map<number, Defaults>();
  for (const box of await findBoxes(source, extension, "trex")) {
    const trex = await boxData(source, box);
    defaults.set(bigEndian(trex, 4, 4), { duration: bigEndian(trex, 12, 4), size: bigEndian(trex, 16, 4) });
  }

  let time = from;
  let left = source.size / BYTES_PER_SAMPLE;
  for (let at = movie.end; ; ) {
    const fragment = (await readBoxes(source, { type: "", dataStart: at, end: source.size }, "moof")).at(-1);
    if (fragment?.type !== "moof") return;
    at = fragment.end;
    const start = fragment.dataStart - 8;
    // Unless it says otherwise, a track's data follows that of the track before it.
    let offset = start;
    for (const track of await findBoxes(source, fragment, "traf")) {
      const header = await boxData(source, track, "tfhd");
      const trackId = bigEndian(header, 4, 4);
      const field = optionalFields(header);
      const base = field(HEADER.base, 8) ?? (bigEndian(header, 1, 3) & HEADER.fromFragment ? start : offset);
      field(HEADER.description);
      const usualDuration = field(HEADER.duration) ?? defaults.get(trackId)?.duration ?? 0;
      const usualSize = field(HEADER.size) ?? defaults.get(trackId)?.size ?? 0;
      const clock = trackId === id ? await boxData(source, track, "tfdt") : undefined;
      if (clock?.length) time = bigEndian(clock, 4, clock[0] === 1 ? 8 : 4);
      offset = base;
      for (const box of await findBoxes(source, track, "trun")) {
        const run = await boxData(source, box);
        const next = optionalFields(run);
        const relative = next(RUN.offset);
        if (relative !== undefined) offset = base + (relative | 0);
        next(RUN.firstFlags);
        for (let count = bigEndian(run, 4, 4); count > 0 && left-- > 0; count--) {
          const duration = next(RUN.duration) ?? usualDuration;
          const size = next(RUN.size) ?? usualSize;
          next(RUN.flags);
          const delay = (next(RUN.delay) ?? 0) | 0;
          if (trackId === id && size > 0) yield { offset, size, time: time + delay, duration };
          if (trackId === id) time += duration;
          offset += size;
        }
      }
    }
  }
}
