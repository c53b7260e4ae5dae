import { fromHex } from "../../base/bytes/hex.ts";
import type { Probe, ProbedStream } from "../../media/info/ffprobe-json.ts";
import {
  type ObjectFinding,
  objectsInPackets,
  PACKETS_FOR_OBJECTS,
  possibleObjects,
} from "../../media/info/object-sound.ts";

/** From 6.1 ffprobe looks for objects itself, but not in lossy DTS-HD. */
const hasLooked = ({ program_version }: Probe, { profile = "" }: ProbedStream): boolean =>
  /^n?(6\.[1-9]|[7-9]\.|\d\d\.)/.test(program_version?.version ?? "") && !/hra/i.test(profile);

/** Looks for Atmos and DTS:X in the first packets of each track that can have them. */
export async function findObjects(
  probe: Probe,
  ffprobe: (options: string[]) => Promise<Probe>,
): Promise<Record<number, ObjectFinding | undefined>> {
  // These list their tracks in the header, so nothing need be decoded first.
  const hasty = /^(mov|matroska)/.test(probe.format?.format_name ?? "") ? ["-nofind_stream_info"] : [];
  const found: Record<number, ObjectFinding | undefined> = {};
  for (const stream of probe.streams ?? []) {
    const { index, codec_name: codec = "" } = stream;
    if (!possibleObjects(codec, stream.profile)) continue;
    if (hasLooked(probe, stream)) {
      found[index] = "none";
      continue;
    }
    const first = ["-select_streams", `${index}`, "-read_intervals", `%+#${PACKETS_FOR_OBJECTS[codec]}`];
    const dumped = ffprobe([...hasty, ...first, "-show_data", "-show_entries", "packet=data"]);
    const { packets = [] } = await dumped.catch((): Probe => ({}));
    found[index] = objectsInPackets(
      codec,
      packets.map(({ data = "" }) => bytesInDump(data)),
    );
  }
  return found;
}

/** Each line has an offset, sixteen bytes in hexadecimal, and the same as text. */
function bytesInDump(dump: string): Uint8Array {
  return fromHex(
    dump
      .split("\n")
      .map((line) => line.slice(10, 50))
      .join(""),
  );
}
