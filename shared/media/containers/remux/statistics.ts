import { formatClock } from "../../subtitles/clock.ts";
import { element, numberOf, type Part, partsOf, partWith, textOf } from "../ebml-writer.ts";
import { ID } from "../matroska.ts";
import { encodingsOf, HEADER_STRIPPING } from "../matroska-encodings.ts";
import type { Block } from "./block.ts";
import type { InputTrack } from "./input.ts";

const DATE = 0x4461;
const FIGURES = ["BPS", "DURATION", "NUMBER_OF_FRAMES", "NUMBER_OF_BYTES"] as const;
/** ffmpeg hands on the tags of older mkvmerge with their language in the name. */
const STATISTICS = new RegExp(`^(${FIGURES.join("|")}|_STATISTICS_\\w+)(-[a-z]{3})?$`, "i");

/** What a track holds. Times are in nanoseconds. */
export class Tally {
  frames = 0;
  bytes = 0;
  start = Infinity;
  end = 0;
  private readonly frameLength: number | undefined;
  private lastTime = 0;
  private lastFrames = 0;

  constructor(private readonly track: InputTrack) {
    this.frameLength = numberOf(partWith(track.fields, ID.defaultDuration));
  }

  add({ bounds }: Block, time: number, duration: number | undefined): void {
    const frames = bounds.length - 1;
    this.frames += frames;
    this.bytes += (bounds[frames] as number) - (bounds[0] as number);
    this.start = Math.min(this.start, time);
    // Where nothing says how long a frame of sound is, it is as long as those of the block before, unless a gap followed.
    const step = this.track.type === "audio" && this.lastFrames ? (time - this.lastTime) / this.lastFrames : 0;
    this.end = Math.max(this.end, time + (duration ?? frames * (this.frameLength ?? (step < 0.5e9 ? step : 0))));
    this.lastTime = time;
    this.lastFrames = frames;
  }
}

const nameOf = (simpleTag: Part): string => textOf(partWith(partsOf(simpleTag.data), ID.tagName)) ?? "";

export const isStatistic = (part: Part): boolean => part.id === ID.simpleTag && STATISTICS.test(nameOf(part));

/**
 * The simple tags that mkvmerge would write. MediaInfo believes them only if they name the program and the date that the
 * header does. `old` are the track's simple tags in its own file.
 */
export function statisticsOf(track: InputTrack, tally: Tally, old: readonly Part[], info: Uint8Array): Uint8Array[] {
  const nanoseconds = Math.max(Math.round(tally.end - tally.start), 0);
  const bytes = unpackedBytes(track, tally, old);
  const figures: Record<(typeof FIGURES)[number], number | string> = {
    BPS: nanoseconds && Math.floor((bytes * 8e9) / nanoseconds),
    DURATION: formatClock(nanoseconds / 1e9, { hourDigits: 2, separator: ".", fractionDigits: 9 }),
    NUMBER_OF_FRAMES: tally.frames,
    NUMBER_OF_BYTES: bytes,
  };
  const fields = partsOf(info);
  const tags = {
    ...figures,
    _STATISTICS_WRITING_APP: textOf(partWith(fields, ID.writingApp)),
    _STATISTICS_WRITING_DATE_UTC: dateText(partWith(fields, DATE)),
    _STATISTICS_TAGS: FIGURES.join(" "),
  };
  return Object.entries(tags).flatMap(([name, value]) =>
    value === undefined ? [] : [element(ID.simpleTag, element(ID.tagName, name), element(ID.tagString, `${value}`))],
  );
}

/** mkvmerge counts frames as they are before compression, which its own tag tells without unpacking them all. */
function unpackedBytes(track: InputTrack, { frames, bytes }: Tally, old: readonly Part[]): number {
  const encodings = encodingsOf(track.entry);
  if (encodings.every(({ algorithm }) => algorithm === HEADER_STRIPPING)) {
    return encodings.reduce((sum, { stripped }) => sum + frames * stripped.length, bytes);
  }
  const stated = (name: string): number => {
    const tag = old.find((part) => nameOf(part).startsWith(name));
    return Number(tag && textOf(partWith(partsOf(tag.data), ID.tagString)));
  };
  return (stated("NUMBER_OF_FRAMES") === frames && stated("NUMBER_OF_BYTES")) || bytes;
}

/** Matroska counts signed nanoseconds from the start of 2001. */
function dateText(date: Part | undefined): string | undefined {
  if (date?.data.length !== 8) return undefined;
  const seconds = Number(new DataView(date.data.buffer, date.data.byteOffset).getBigInt64(0) / 1_000_000_000n);
  return new Date(Date.UTC(2001, 0) + seconds * 1000).toISOString().slice(0, 19).replace("T", " ");
}
