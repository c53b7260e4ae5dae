import { closeSync, ftruncateSync, openSync, readFileSync, writeSync } from "node:fs";
import { expect, test } from "vitest";
import { indexFirst } from "../../shared/media/containers/mp4-index-first.ts";
import { memorySource } from "../support/bitmaps.ts";
import { sandbox } from "../support/cli.ts";
import { ffmpeg, film, probe } from "../support/films.ts";

async function bothOrders(box) {
  const source = await film(box.path("film.mkv"), { audio: [{ codec: "aac" }, {}], subtitles: [{}] });
  const copy = "-map 0 -c copy -c:s mov_text";
  await ffmpeg(["-i", source], copy, [box.path("last.mp4")]);
  await ffmpeg(["-i", source], copy, "-movflags +faststart", [box.path("first.mp4")]);
  return ["last.mp4", "first.mp4"].map((name) => readFileSync(box.path(name)));
}

test("moving an MP4's index gives the bytes that ffmpeg's own second pass does", async () => {
  const [last, first] = await bothOrders(sandbox());
  const { index, from, to } = await indexFirst(memorySource(last));
  expect(Buffer.concat([last.subarray(0, to), index, last.subarray(to, from)]).equals(first)).toBe(true);
  expect(await indexFirst(memorySource(first))).toBeUndefined();
});

test("an index that pushes the last packets past 4 GiB gets wide offsets", async () => {
  const box = sandbox();
  const [last] = await bothOrders(box);
  const { from, to } = await indexFirst(memorySource(last));
  // A hole before the packets, so that they end just short of 4 GiB.
  const gap = 2 ** 32 - from;
  const hole = Buffer.from("....free");
  hole.writeUInt32BE(gap);
  const rest = Buffer.from(last.subarray(to));
  for (let table = rest.indexOf("stco", from - to); table > 0; table = rest.indexOf("stco", table + 1)) {
    for (let at = table + 12; at < table - 4 + rest.readUInt32BE(table - 4); at += 4) {
      rest.writeUInt32BE(rest.readUInt32BE(at) + gap, at);
    }
  }
  const head = Buffer.concat([last.subarray(0, to), hole]);
  const read = async (offset, length) =>
    offset < head.length
      ? head.subarray(offset, offset + length)
      : rest.subarray(offset - to - gap).subarray(0, length);
  const { index } = await indexFirst({ size: last.length + gap, read });

  const file = openSync(box.path("large.mp4"), "w");
  ftruncateSync(file, 2 ** 32 + index.length);
  writeSync(file, Buffer.concat([last.subarray(0, to), index, hole]));
  writeSync(file, rest, 0, from - to, to + index.length + gap);
  closeSync(file);
  const packetsOf = async (name) => (await probe(box.path(name), "-show_packets", "-show_data_hash", "crc32")).packets;
  const [moved, original] = [await packetsOf("large.mp4"), await packetsOf("last.mp4")];
  const hashes = (packets) => packets.map(({ data_hash }) => data_hash).sort();
  expect(Math.max(...moved.map(({ pos }) => Number(pos)))).toBeGreaterThan(2 ** 32);
  expect(hashes(moved)).toEqual(hashes(original));
});
