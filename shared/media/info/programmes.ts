import { type Probe, ratio, tag } from "./ffprobe-json.ts";
import type { MediaInfo, Programme, Stream } from "./media-info.ts";

/** What ffmpeg calls a channel and its provider when it is told nothing. */
const STOCK_NAME = /^(Service\d\d|FFmpeg)$/;

/** ffprobe lists a stream that never has a packet, but knows neither its size nor its channels. */
export const isOnAir = (stream: Stream): boolean =>
  (stream.type === "video" && stream.width > 0) || (stream.type === "audio" && stream.channels > 0);

/**
 * Adds a transport stream's programmes. A recording of one channel often still lists its neighbours, without their
 * packets; those and their streams are left out.
 */
export function withProgrammes(media: MediaInfo, { programs = [], streams = [] }: Probe): MediaInfo {
  const listed = programs.map(({ program_num: number = 1, tags, streams: members = [] }) => {
    const own = media.streams.filter(({ index }) => members.some((member) => member.index === index));
    const named = (key: string): string | undefined =>
      STOCK_NAME.test(tag(tags, key) ?? "") ? undefined : tag(tags, key);
    const starts = own
      .filter(isOnAir)
      .flatMap(({ index }) => ratio(streams.find((each) => each.index === index)?.start_time) ?? []);
    const programme: Programme = {
      number,
      name: named("service_name"),
      provider: named("service_provider"),
      start: starts.length > 0 ? Math.min(...starts) : media.start,
      streams: own.map(({ index }) => index),
    };
    return { programme, isReal: own.some(isOnAir) };
  });
  const real = listed.filter(({ isReal }) => isReal).map(({ programme }) => programme);
  if (real.length === 0) return media;
  const startOf = ({ index }: Stream): number | undefined => real.find((each) => each.streams.includes(index))?.start;
  const kept = media.streams.flatMap((stream): Stream | Stream[] => {
    const start = startOf(stream);
    if (start === undefined)
      return listed.some(({ programme }) => programme.streams.includes(stream.index)) ? [] : stream;
    // Each programme may have a clock of its own.
    return stream.type === "audio" && real.length > 1
      ? { ...stream, delay: (stream.delay ?? 0) + media.start - start }
      : stream;
  });
  const isPlain = real.length === 1 && !real[0]?.name && !real[0]?.provider;
  return { ...media, streams: kept, programmes: isPlain ? undefined : real };
}

export const programmeName = ({ number, name }: Programme): string =>
  `programme ${number}${name ? ` ("${name}")` : ""}`;
