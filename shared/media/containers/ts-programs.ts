import { joinBytes } from "../../base/bytes/build.ts";
import { ascii, type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { pesHeader } from "./pes.ts";
import { type TsPacket, tsPackets } from "./ts-packets.ts";

export type TsStream = {
  /** ffprobe's stream index, or -1 where the list of programs is lost, and ffprobe goes by the packets. */
  index: number;
  pid: number;
  program: number;
  type: number;
  descriptors: Map<number, Uint8Array>;
  /** The first time stamp, if there is one near the start of the file. */
  firstPts?: number;
};

const TABLE = { programs: 0, streams: 2 } as const;
const REGISTRATION = 0x05;
const TRUEHD = 0x83;
/** Tables repeat several times a second, and this is more than a second of any disc. */
const HEAD_BYTES = 16 * 1024 * 1024;

/** The streams of a transport stream, in ffmpeg's order: that in which the programs' tables arrive. */
export async function tsStreams(
  source: ByteSource,
  stride: number,
  isSparse: (stream: TsStream) => boolean,
): Promise<TsStream[]> {
  const streams = new Map<number, TsStream>();
  const firstPts = new Map<number, number>();
  const unfinished = new Map<number, Uint8Array>();
  const programsRead = new Set<number>();
  let programs: number[] | undefined;
  let index = 0;

  function addProgram(section: Uint8Array): void {
    const program = bigEndian(section, 3, 2);
    const listStart = 12 + (bigEndian(section, 10, 2) & 0xfff);
    const registration = descriptorsIn(section.subarray(12, listStart)).get(REGISTRATION);
    const isBluRay = registration !== undefined && ascii(registration, 0, 4) === "HDMV";
    programsRead.add(program);
    for (let at = listStart; at + 5 <= section.length - 4; ) {
      const type = bigEndian(section, at, 1);
      const pid = bigEndian(section, at + 1, 2) & 0x1fff;
      const end = at + 5 + (bigEndian(section, at + 3, 2) & 0xfff);
      if (!streams.has(pid)) {
        streams.set(pid, { index, pid, program, type, descriptors: descriptorsIn(section.subarray(at + 5, end)) });
        // ffmpeg makes a second stream of the AC-3 core in a Blu-ray's TrueHD.
        // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/mpegts.c#L942
        index += isBluRay && type === TRUEHD ? 2 : 1;
      }
      at = end;
    }
  }

  for await (const packets of tsPackets(source, stride, () => true, HEAD_BYTES)) {
    for (const packet of packets) {
      const header = packet.starts ? pesHeader(packet.payload) : undefined;
      if (header?.pts !== undefined && !firstPts.has(packet.pid)) firstPts.set(packet.pid, header.pts);
      const section = header ? undefined : sectionEndingIn(packet, unfinished);
      if (section?.[0] === TABLE.streams) addProgram(section);
      else if (section && packet.pid === 0) programs ??= programsIn(section);
    }
    const hasStarted = (stream: TsStream): boolean => isSparse(stream) || firstPts.has(stream.pid);
    if (programs?.every((program) => programsRead.has(program)) && [...streams.values()].every(hasStarted)) break;
  }
  return [...streams.values()].map((stream) => ({
    ...stream,
    index: programs ? stream.index : -1,
    firstPts: firstPts.get(stream.pid),
  }));
}

/** Collects a table of programs or of streams, and gives it once it is whole and its checksum is right. */
function sectionEndingIn(
  { pid, starts, payload }: TsPacket,
  unfinished: Map<number, Uint8Array>,
): Uint8Array | undefined {
  const before = unfinished.get(pid);
  const bytes = starts ? payload.subarray(1 + (payload[0] ?? 0)) : before && joinBytes([before, payload]);
  unfinished.delete(pid);
  if (!bytes || bytes[0] !== (pid === 0 ? TABLE.programs : TABLE.streams)) return undefined;
  const length = 3 + (bigEndian(bytes, 1, 2) & 0x3ff);
  if (bytes.length >= length) return checksum(bytes.subarray(0, length)) === 0 ? bytes.subarray(0, length) : undefined;
  unfinished.set(pid, new Uint8Array(bytes));
  return undefined;
}

function checksum(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc;
}

function programsIn(section: Uint8Array): number[] {
  const programs: number[] = [];
  for (let at = 8; at + 4 <= section.length - 4; at += 4) programs.push(bigEndian(section, at, 2));
  // Number 0 stands for the network's table.
  return programs.filter((program) => program !== 0);
}

function descriptorsIn(bytes: Uint8Array): Map<number, Uint8Array> {
  const descriptors = new Map<number, Uint8Array>();
  for (let at = 0; at + 2 <= bytes.length; ) {
    const end = at + 2 + bigEndian(bytes, at + 1, 1);
    descriptors.set(bigEndian(bytes, at, 1), new Uint8Array(bytes.subarray(at + 2, end)));
    at = end;
  }
  return descriptors;
}
