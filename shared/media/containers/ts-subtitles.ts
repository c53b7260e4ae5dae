import { joinBytes } from "../../base/bytes/build.ts";
import { ascii, type ByteSource } from "../../base/bytes/byte-source.ts";
import { PlayfitError } from "../../base/errors.ts";
import {
  CUT_SHORT,
  type Damage,
  LARGEST_PACKET,
  PART_MISSING,
  type Packet,
  type Packets,
  type PacketTrack,
  sameBytes,
} from "./packet.ts";
import { MPEG_CLOCK, type PesHeader, pesHeader } from "./pes.ts";
import { type TsPacket, tsPackets } from "./ts-packets.ts";
import { type TsStream, tsStreams } from "./ts-programs.ts";
import { type UnlistedStream, unlistedStreams } from "./ts-unlisted.ts";

const TYPE = { privateData: 0x06, pgs: 0x90 } as const;
const DESCRIPTOR = { language: 0x0a, teletext: 0x56, dvbSubtitles: 0x59 } as const;
const DVB_SERVICE_BYTES = 8;
const WRAP = 2 ** 33;
const HOUR = 3600 * MPEG_CLOCK;

function codecOf({ type, descriptors, found }: UnlistedStream): PacketTrack["codec"] | undefined {
  if (found) return found;
  if (type === TYPE.pgs) return "hdmv_pgs_subtitle";
  return type === TYPE.privateData && descriptors.has(DESCRIPTOR.dvbSubtitles) ? "dvb_subtitle" : undefined;
}

const isSubtitle = (stream: TsStream): boolean =>
  codecOf(stream) !== undefined || stream.descriptors.has(DESCRIPTOR.teletext);

/** The clock wraps every 26.5 hours. A time up to an hour before `origin` counts as earlier, not as a day later. */
const ticksSince = (origin: number, pts: number): number => ((pts - origin + HOUR + 2 * WRAP) % WRAP) - HOUR;

export async function tsSubtitles(source: ByteSource, stride: number): Promise<PacketTrack[]> {
  const listed = await tsStreams(source, stride, isSubtitle);
  const streams = listed.some(({ index }) => index >= 0) ? listed : await unlistedStreams(source, stride, listed);
  if (streams.length === 0) {
    throw new PlayfitError(
      "unreadable",
      "The transport stream has no readable stream. Get the file again from its source.",
    );
  }
  return streams.flatMap((stream): PacketTrack[] => {
    const codec = codecOf(stream);
    if (!codec) return [];
    const services = stream.descriptors.get(DESCRIPTOR.dvbSubtitles) ?? new Uint8Array(0);
    const language = ascii(stream.descriptors.get(DESCRIPTOR.language) ?? services, 0, 3).toLowerCase();
    const track: PacketTrack = {
      index: stream.index,
      codec,
      language: /^[a-z]{3}$/.test(language) && language !== "und" ? language : undefined,
      default: false,
      forced: false,
      // Several languages may share a stream, on pages of their own. ffprobe lists them as one, and the first is read.
      setup: services.length > DVB_SERVICE_BYTES ? { form: "dvb-pages", bytes: services.subarray(4, 8) } : undefined,
      packets: () =>
        pesPackets(source, stride, stream.pid, originOf(streams.filter(({ program }) => program === stream.program))),
    };
    return [track];
  });
}

/**
 * As in ffmpeg, time starts with the earliest stream, and subtitles count only if they are less than a second earlier.
 * https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/demux.c#L1605
 */
function originOf(streams: TsStream[]): number | undefined {
  const earliest = (some: TsStream[]): number | undefined =>
    some.flatMap(({ firstPts }) => firstPts ?? []).sort((a, b) => ticksSince(b, a))[0];
  const film = earliest(streams.filter((stream) => !isSubtitle(stream)));
  const text = earliest(streams.filter(isSubtitle));
  if (film === undefined || text === undefined) return film ?? text;
  const lead = -ticksSince(film, text);
  return lead > 0 && lead < MPEG_CLOCK ? text : film;
}

async function* pesPackets(source: ByteSource, stride: number, pid: number, start: number | undefined): Packets {
  let origin = start;
  let time = 0;
  let open: { header: PesHeader; parts: Uint8Array[]; size: number } | undefined;
  let previous: TsPacket | undefined;

  function* close(cause: string, isBroken: boolean): Generator<Packet | Damage> {
    if (!open) return;
    const { header, parts, size } = open;
    open = undefined;
    if (isBroken || size < (header.length ?? 0)) yield { damaged: cause, start: time };
    else yield { time, data: joinBytes(parts).subarray(header.payloadStart, header.length) };
  }

  for await (const packets of tsPackets(source, stride, (candidate) => candidate === pid)) {
    for (const packet of packets) {
      const step = previous && !packet.discontinuity ? (packet.counter - previous.counter) & 15 : 1;
      if (step === 0 && previous && sameBytes(packet.payload, previous.payload) && !packet.starts) continue;
      previous = packet;
      if (step > 1) {
        if (open) yield* close(PART_MISSING, true);
        else yield { damaged: PART_MISSING };
      }
      if (packet.starts) {
        yield* close(PART_MISSING, false);
        const header = pesHeader(packet.payload);
        if (header?.pts !== undefined) {
          origin ??= header.pts;
          time = ticksSince(origin, header.pts) / MPEG_CLOCK;
        }
        if (header) open = { header, parts: [], size: 0 };
        else if (!isPadding(packet.payload)) yield { damaged: PART_MISSING };
      }
      if (!open || packet.payload.length === 0) continue;
      // A copy, since a view would keep a whole chunk of the film in memory.
      open.parts.push(new Uint8Array(packet.payload));
      open.size += packet.payload.length;
      if (open.size >= (open.header.length ?? LARGEST_PACKET)) yield* close(PART_MISSING, open.size >= LARGEST_PACKET);
    }
  }
  yield* close(CUT_SHORT, false);
}

/** Broadcasters keep a quiet subtitle stream alive with packets of the padding stream. */
const isPadding = (payload: Uint8Array): boolean => payload[3] === 0xbe;
