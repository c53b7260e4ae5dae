import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { inspect } from "../containers/inspect.ts";
import { looksLikeMp4 } from "../containers/mp4.ts";
import type { Probed } from "../info/from-probe.ts";
import type { FoundFile } from "./found.ts";
import { readMatroska } from "./matroska/read.ts";
import { readMp4 } from "./mp4/read.ts";
import { sparingSource } from "./sparing-source.ts";
import { sure } from "./unsure.ts";

/**
 * What ffprobe would say of a Matroska or MP4 film, from its header and first packets. It never judges a file: for
 * another format, and for whatever is odd, damaged or unknown to it, it throws `Unsure`.
 */
export async function readHeaders(file: ByteSource): Promise<Probed> {
  const source = sparingSource(file);
  const found = await (looksLikeMp4(await source.read(0, 12)) ? readMp4 : readMatroska)(source);
  sure(
    found.streams.some(({ frame }) => frame),
    "a file without a picture",
  );
  const structure = await inspect(source);
  sure(!structure.truncated, "a file that is cut short");
  return { ...asProbe(found), structure, size: file.size, laterFrames: {}, deep: false };
}

function asProbe(found: FoundFile): Pick<Probed, "probe" | "firstFrame" | "objects"> {
  const streams = found.streams.map(({ stream, start }, index) => ({
    ...stream,
    index,
    start_time: start?.toFixed(6),
  }));
  const packets = found.opening.map(({ index, seconds }) => ({ stream_index: index, pts_time: seconds.toFixed(6) }));
  const frames = found.streams.flatMap(({ frame }, index) => (frame ? { ...frame, stream_index: index } : []));
  const start = Math.min(...found.streams.flatMap(({ start }) => start ?? []));
  return {
    probe: { format: { ...found.format, start_time: start.toFixed(6) }, chapters: found.chapters, streams, packets },
    firstFrame: { frames, streams },
    objects: Object.fromEntries(found.streams.map(({ objects }, index) => [index, objects])),
  };
}
