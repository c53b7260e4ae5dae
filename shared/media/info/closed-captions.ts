import type { Probe } from "./ffprobe-json.ts";
import type { Stream } from "./media-info.ts";

/** Only a decoded frame tells: ffprobe's own field for this is always 0, and is gone from newer versions. */
export function withClosedCaptions(stream: Stream, probes: readonly Probe[]): Stream {
  if (stream.type !== "video") return stream;
  const found = probes
    .flatMap(({ frames = [] }) => frames.filter((frame) => frame.stream_index === stream.index))
    .some(({ side_data_list = [] }) => side_data_list.some((data) => data.side_data_type?.includes("Closed Captions")));
  return found ? { ...stream, closedCaptions: true } : stream;
}
