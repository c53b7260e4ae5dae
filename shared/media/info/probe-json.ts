import type { Container } from "../containers/containers.ts";
import { describeStream } from "./describe.ts";
import { mediaFromProbe, type Probed } from "./from-probe.ts";
import type { Programme, Stream } from "./media-info.ts";

// The published form of a probe. It has direct-play-nice's fields, so that scripts written for that can read it.

export type StreamProbeJson = {
  index: number;
  stream_id: number;
  kind: Stream["type"];
  codec: string;
  time_base: number[];
  disposition: Record<"default" | "forced" | "hearing_impaired" | "visual_impaired", boolean>;
  description: string;
  language?: string;
  title?: string;
  bitrate?: number;
  bitrate_estimated?: boolean;
  width?: number;
  height?: number;
  fps?: number[];
  channels?: number;
  sample_rate?: number;
};

export type ProbeJson = {
  input: string;
  container: Container;
  duration_ms: number | null;
  chapters: number;
  programmes?: Programme[];
  streams: StreamProbeJson[];
};

function fraction(rate: number): number[] {
  const bottom = [1, 1001].find((each) => Math.abs(rate * each - Math.round(rate * each)) < 1e-6) ?? 1000;
  return [Math.round(rate * bottom), bottom];
}

export function probeJson(input: string, probed: Probed): ProbeJson {
  const { container, duration, chapters, programmes, streams } = mediaFromProbe(probed);
  const streamJson = (stream: Stream): StreamProbeJson => {
    const { index, codec, language, title, bitrate, flags } = stream;
    const raw = probed.probe.streams?.find((each) => each.index === index);
    return {
      index,
      stream_id: Number(raw?.id ?? 0),
      kind: stream.type,
      codec,
      time_base: (raw?.time_base ?? "0/1").split("/").map(Number),
      disposition: {
        default: flags.default,
        forced: flags.forced,
        hearing_impaired: flags.hearingImpaired,
        visual_impaired: flags.visualImpaired,
      },
      description: describeStream(stream),
      language,
      title,
      bitrate,
      bitrate_estimated: stream.bitrateEstimated,
      ...(stream.type === "video" && {
        width: stream.width,
        height: stream.height,
        fps: stream.frameRate ? fraction(stream.frameRate) : undefined,
      }),
      ...(stream.type === "audio" && { channels: stream.channels, sample_rate: stream.sampleRate }),
    };
  };
  return {
    input,
    container,
    duration_ms: duration ? Math.round(duration * 1000) : null,
    chapters,
    programmes,
    streams: streams.map(streamJson),
  };
}
