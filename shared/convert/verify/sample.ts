import type { Stream } from "../../media/info/media-info.ts";
import { execute, type Ffmpeg, QUIET } from "../ffmpeg/runner.ts";

export type Sampled = {
  errors: string[];
  /** For each point in turn, the frames that each stream gave. */
  frames: number[][];
};

const FRAMES_A_POINT = 8;
/** Long enough to reach audio from the key frame before a point, and to reach a key frame in a transport stream. */
const SECONDS_A_POINT = 12;

/**
 * What a decoder says after any seek into an open group of pictures, damaged or not. The last is said of the DVB
 * subtitles that ffmpeg itself wrote into a transport stream, whichever stream is being decoded.
 */
export const SEEK_NOISE =
  /mmco|co located POCs|reference picture missing|Missing reference picture|number of reference frames|Could not find ref with POC|non monotonically|exceeds max|Junk in packet/;

/** A transport stream has no index, so a seek lands between key frames. */
const BLIND_SEEK_NOISE =
  /decode_slice_header|no frame|non-existing [PS]PS|[PS]PS id out of range|Invalid frame dimensions|Header missing|Error while decoding/;

/** The start, the middle and near the end; a longer film also gets its quarters. */
export function samplePoints(seconds: number): number[] {
  if (seconds < 4) return [0];
  const shares = seconds < 1200 ? [0, 0.5] : [0, 0.25, 0.5, 0.75];
  return [...shares.map((share) => share * seconds), Math.max(seconds - SECONDS_A_POINT, seconds * 0.75)];
}

/** Decodes a few frames of each stream at each point, in one process. */
export async function sampleDecode(
  ffmpeg: Ffmpeg,
  input: readonly string[],
  streams: readonly Stream[],
  points: readonly number[],
  signal?: AbortSignal,
  seeksBlindly = false,
): Promise<Sampled> {
  const inputs = points.flatMap((point) =>
    [
      // Starting at the key frame saves decoding up to the point, and one thread spares the memory of several 4K decoders.
      ...(point > 0 ? ["-noaccurate_seek", "-ss", point.toFixed(3)] : []),
      ["-t", `${SECONDS_A_POINT}`, "-threads", "1", ...input],
    ].flat(),
  );
  const probes = points.flatMap((_, point) => streams.map((stream) => ({ point, stream })));
  const outputs = probes.flatMap(({ point, stream }, at) => {
    const sink =
      stream.type === "video"
        ? `trim=end_frame=${FRAMES_A_POINT},scale=16:16:flags=neighbor`
        : `atrim=end_sample=${FRAMES_A_POINT * 4096}`;
    return ["-map", `${point}:${stream.index}`, `-filter:${at}`, sink];
  });
  const counts = probes.map(() => 0);
  const onOutput = (line: string): void => {
    const at = Number.parseInt(line, 10);
    if (at in counts) counts[at] = (counts[at] ?? 0) + 1;
  };
  const format = ["-fps_mode", "passthrough", "-max_muxing_queue_size", "9999", "-f", "framecrc", "pipe:1"];
  const { log } = await execute(ffmpeg, "ffmpeg", [...QUIET, ...inputs, ...outputs, ...format], { onOutput, signal });
  return {
    errors: log.filter((line) => !SEEK_NOISE.test(line) && !(seeksBlindly && BLIND_SEEK_NOISE.test(line))),
    frames: points.map((_, point) => counts.slice(point * streams.length, (point + 1) * streams.length)),
  };
}
