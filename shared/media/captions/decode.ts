import { remembered } from "../../base/text/remember.ts";
import type { Cue } from "../subtitles/cue.ts";
import type { CaptionPair } from "./carriage.ts";
import { Channel } from "./cea608-channel.ts";
import { Service } from "./cea708-service.ts";

// playfit decodes captions itself. ffmpeg would have to decode the whole picture to reach them, mixes a field's two
// channels, and does not read CEA-708.

export type CaptionPacket = { time: number; pairs: readonly CaptionPair[] };

/** `name` is what a television's menu calls it, such as CC1. */
export type CaptionTrack = { name: string; cues: Cue[] };

/** The main track is the first. `unreadable` names those whose words cannot be told. */
export type Captions = { tracks: CaptionTrack[]; unreadable: string[] };

/** CEA-608 sends one pair for each field in this time. */
const PAIR_SECONDS = 1001 / 30_000;
/** A caption that is never erased shows at least this long. */
const LAST_CUE_SECONDS = 2;

/** The packets may be in the order of storage. `end` is that of the film. */
export function decodeCaptions(packets: readonly CaptionPacket[], end = 0): Captions {
  const channels = [new Channel(), new Channel(), new Channel(), new Channel()];
  const services = new Map<number, Service>();
  const digital = serviceReader(services);
  const readers = [fieldReader(channels.slice(0, 2)), fieldReader(channels.slice(2)), digital, digital];
  let last = 0;
  for (const { time, pairs } of packets.toSorted((a, b) => a.time - b.time)) {
    const earlier = [0, 0];
    for (const pair of pairs) {
      const before = earlier[pair.kind];
      if (before !== undefined) earlier[pair.kind] = before + 1;
      const at = Math.max(time + (before ?? 0) * PAIR_SECONDS, 0);
      if ((pair.first | pair.second) & 0x7f) last = Math.max(last, at);
      readers[pair.kind]?.(at, pair);
    }
  }
  const trackOf = (name: string, { timeline }: Channel | Service): CaptionTrack[] => {
    timeline.cut(end > last ? end : last + LAST_CUE_SECONDS);
    return timeline.cues.length > 0 ? [{ name, cues: timeline.cues }] : [];
  };
  const tracks = channels.flatMap((channel, at) => trackOf(`CC${at + 1}`, channel));
  const unreadable: string[] = [];
  for (const [number, service] of [...services].sort(([a], [b]) => a - b)) {
    const name = `service ${number}`;
    if (service.unreadable) unreadable.push(name);
    // Broadcasts send the same words in both standards.
    else tracks.push(...trackOf(name, service).filter((own) => !tracks.some((other) => sharedWords(own, other) > 0.8)));
  }
  return { tracks, unreadable };
}

/** The share of a track's pairs of words that the other has too. */
export function sharedWords(track: CaptionTrack, other: CaptionTrack): number {
  const phrasesOf = ({ cues }: CaptionTrack): Set<string> =>
    new Set(
      cues
        .flatMap(({ text }) => text.replace(/<\/?i>|\{.*?\}/g, "").split("\n"))
        .map((line) => line.toLowerCase().match(/[\p{L}\d]+/gu) ?? [])
        .flatMap((words) => words.map((word, at) => `${words[at - 1] ?? ""} ${word}`)),
    );
  const [own, theirs] = [phrasesOf(track), phrasesOf(other)];
  return own.size === 0 ? 1 : [...own].filter((phrase) => theirs.has(phrase)).length / own.size;
}

type PairReader = (time: number, pair: CaptionPair) => void;

const hasOddParity = (byte: number): boolean => ((0x6996 >> ((byte ^ (byte >> 4)) & 15)) & 1) === 1;

/** A field carries two channels. Letters belong to the one that had the last control code. */
function fieldReader(channels: readonly Channel[]): PairReader {
  let channel: Channel | undefined;
  let previous: { code: number; time: number } | undefined;
  return (time, pair) => {
    const [first, second] = [pair.first & 0x7f, pair.second & 0x7f];
    const code = (first << 8) | second;
    if (code === 0) return;
    // Control codes are sent twice, in case one is damaged.
    const isRepeat = previous?.code === code && time - previous.time < PAIR_SECONDS * 4;
    previous = undefined;
    if (first >= 0x20 || first === 0) {
      const whole = [pair.first, pair.second].filter(hasOddParity).map((byte) => byte & 0x7f);
      channel?.letters(time, whole);
    } else if (first < 0x10) {
      // The programme guide's data follows.
      channel = undefined;
    } else if (!isRepeat && hasOddParity(pair.first) && hasOddParity(pair.second)) {
      previous = { code, time };
      channel = channels[(first >> 3) & 1];
      channel?.control(time, first & 7, second);
    }
  };
}

/** Joins CEA-708's packets, and hands their blocks to the services. */
function serviceReader(services: Map<number, Service>): PairReader {
  let packet: number[] = [];
  const deliver = (time: number): void => {
    for (let at = 1; at < packet.length; ) {
      const header = packet[at++] ?? 0;
      const number = header >> 5 === 7 ? (packet[at++] ?? 0) & 63 : header >> 5;
      const end = at + (header & 31);
      if (number === 0 || end > packet.length) break;
      remembered(services, number, () => new Service()).take(time, packet.slice(at, end));
      at = end;
    }
    packet = [];
  };
  return (time, { kind, first, second }) => {
    if (kind === 3) deliver(time);
    else if (packet.length === 0) return;
    packet.push(first, second);
    if (packet.length >= ((packet[0] ?? 0) & 63 || 64) * 2) deliver(time);
  };
}
