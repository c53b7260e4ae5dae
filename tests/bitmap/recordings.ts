/** A transport stream without its list of programs, or without the list of streams too. */
export function withoutTables(bytes, { stride = 188, keepsStreams = false } = {}) {
  const packets = Array.from({ length: bytes.length / stride }, (_, at) =>
    bytes.subarray(at * stride, (at + 1) * stride),
  );
  const isTable = (packet) => {
    const pid = packet.readUInt16BE(stride - 187) & 0x1fff;
    return pid < 0x20 || (!keepsStreams && pid === (stride === 188 ? 0x1000 : 0x100));
  };
  return Buffer.concat(packets.filter((packet) => !isTable(packet)));
}

const SECTOR = 4096;
const hex = (text) => Buffer.from(text, "hex");
const number = (value, width = 4) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer, 0, width);

function chunk(guid, id, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([
    hex(guid),
    number(32 + body.length),
    number(id),
    Buffer.alloc(8),
    body,
    Buffer.alloc(-body.length & 7),
  ]);
}

function stream(id, types, format = Buffer.alloc(0), formatType = "d617640f18c3d011a43f00a0c9223196") {
  const fields = [Buffer.alloc(28), hex(types), Buffer.alloc(12), hex(formatType), number(format.length), format];
  return chunk("eda413232dbf4f45ad8ad95ba7f91fee", id, ...fields);
}

/** ffmpeg writes no subtitles to WTV. Each frame and cue is `{ time, data }`, and the sectors are stored last first. */
export function wtv(frames, cues) {
  const packets = [...frames.map((each) => ({ ...each, id: 2 })), ...cues.map((each) => ({ ...each, id: 3 }))];
  const timeline = Buffer.concat([
    stream(2, "7669647300001000800000aa00389b7126806de046dbcf11b4d100805f6cbbea"),
    stream(3, "20806de046dbcf11b4d100805f6cbbeac3cbff34b3d571419002d4c60301697f"),
    chunk("6d6692e2029c8d44aa8d781a93fdc395", 3, Buffer.alloc(12), Buffer.from("fra\0")),
    ...packets
      .sort((a, b) => a.time - b.time)
      .flatMap(({ id, time, data }) => [
        chunk("5b05e61b97a9494388171a655a298a97", id, Buffer.alloc(8), number(Math.round((time + 50) * 1e7), 8)),
        ...[data.subarray(0, 2000), data.subarray(2000)]
          .filter((part) => part.length > 0)
          .map((part) => chunk("95c3d2c27e9ada118bf70007e95ead8d", id, part)),
      ]),
  ]);
  const count = Math.ceil(timeline.length / SECTOR);
  const file = Buffer.alloc((3 + count) * SECTOR);
  hex("b7d800203749da11a64e0007e95ead8d").copy(file);
  Buffer.concat([number(64), number(0), number(1)]).copy(file, 0x30);
  const length = Buffer.concat([number(timeline.length, 7), hex("80")]);
  const name = Buffer.from("timeline", "utf16le");
  Buffer.concat([
    hex("92b774915970704488df063b82cc213d"),
    number(64, 8),
    length,
    number(8, 8),
    name,
    number(2),
    number(1),
  ]).copy(file, SECTOR);
  for (let at = 0; at < count; at++) {
    file.writeUInt32LE(2 + count - at, 2 * SECTOR + at * 4);
    timeline.copy(file, (2 + count - at) * SECTOR, at * SECTOR, (at + 1) * SECTOR);
  }
  return file;
}
