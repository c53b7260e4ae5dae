import { type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { pesHeader } from "./pes.ts";
import { tsPackets } from "./ts-packets.ts";
import type { TsStream } from "./ts-programs.ts";

export type UnlistedStream = TsStream & { found?: "dvb_subtitle" | "hdmv_pgs_subtitle" };

const PRIVATE_STREAM = 0xbd;
const PGS_COMPOSITION = 0x16;
/** The data identifier, the stream's id and a segment's first byte (ETSI EN 300 743, 7.1). */
const DVB_OPENING = 0x20000f;

function subtitleCodecOf(payload: Uint8Array): UnlistedStream["found"] {
  if (bigEndian(payload, 0, 3) === DVB_OPENING) return "dvb_subtitle";
  // A composition is 11 bytes, and 8 or 16 for each of its objects.
  const length = bigEndian(payload, 1, 2);
  return payload[0] === PGS_COMPOSITION && length % 8 === 3 && length < 64 ? "hdmv_pgs_subtitle" : undefined;
}

/**
 * The streams of a transport stream that has lost its tables, told by their packets and numbered as ffmpeg meets them.
 * The first cue may be anywhere, so the whole file is read. `described` are those of a table that survived.
 */
export async function unlistedStreams(
  source: ByteSource,
  stride: number,
  described: readonly TsStream[],
): Promise<UnlistedStream[]> {
  const streams = new Map<number, UnlistedStream>();
  const settled = new Set<number>();
  for await (const packets of tsPackets(source, stride, (pid) => !settled.has(pid))) {
    for (const { pid, starts, payload } of packets) {
      const header = starts ? pesHeader(payload) : undefined;
      if (!header) continue;
      const stream: UnlistedStream = streams.get(pid) ?? {
        index: streams.size,
        pid,
        program: 0,
        type: 0,
        descriptors: new Map(),
      };
      streams.set(pid, stream);
      const isPrivate = payload[3] === PRIVATE_STREAM;
      stream.firstPts ??= header.pts;
      if (isPrivate) stream.found ??= subtitleCodecOf(payload.subarray(header.payloadStart));
      if (stream.firstPts !== undefined && (stream.found || !isPrivate)) settled.add(pid);
    }
  }
  return [...streams.values()].map(({ index, firstPts, ...stream }) => ({
    ...stream,
    ...described.find(({ pid }) => pid === stream.pid),
    index,
    firstPts,
  }));
}
