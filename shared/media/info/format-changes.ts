import { type Probe, positive } from "./ffprobe-json.ts";
import type { Stream } from "./media-info.ts";

// A broadcast recording often opens with the end of another programme, in another size or with other channels.

/** Adds what frames from further into the file show that its header does not. */
export function withLaterFormat(stream: Stream, { frames = [] }: Probe): Stream {
  const own = frames.filter((frame) => frame.stream_index === stream.index);
  if (stream.type === "audio") {
    const counts = own.flatMap(({ channels }) => channels ?? []);
    const fullest = own.find(({ channels }) => channels === Math.max(stream.channels, ...counts));
    if (counts.every((count) => count === stream.channels)) return stream;
    return {
      ...stream,
      changesFormat: true,
      ...(fullest && { channels: fullest.channels, layout: fullest.channel_layout }),
    };
  }
  if (stream.type !== "video") return stream;
  const shapes = own.flatMap(({ width, height, sample_aspect_ratio: aspect }) =>
    width && height ? [{ width, height, pixelAspect: positive(aspect) ?? stream.pixelAspect }] : [],
  );
  const alike = (a: (typeof shapes)[number], b: typeof a): boolean =>
    a.width === b.width && a.height === b.height && Math.abs(a.pixelAspect / b.pixelAspect - 1) < 0.01;
  if (shapes.every((shape) => alike(shape, stream))) return stream;
  // The largest, so that no part loses detail; among equals, the one that most of the film has.
  const share = (shape: (typeof shapes)[number]): number => shapes.filter((other) => alike(shape, other)).length;
  const opening = { width: stream.width, height: stream.height, pixelAspect: stream.pixelAspect };
  const [mainShape] = [...shapes, opening].sort(
    (a, b) => b.width * b.height - a.width * a.height || share(b) - share(a),
  );
  return { ...stream, mainShape };
}
