import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll } from "vitest";
import { disk } from "../../agent/base/files/disk.ts";
import { remuxMatroska } from "../../shared/media/containers/remux/remux.ts";
import { memorySource } from "../support/bitmaps.ts";

export const run = async (command, ...args) => (await promisify(execFile)(command, args, { maxBuffer: 1e8 })).stdout;

/** Gives paths in a folder that goes when the test file ends. */
export function workFolder() {
  const folder = mkdtempSync(join(tmpdir(), "playfit-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}

export const added = (path, delay) => ({ content: memorySource(readFileSync(path)), delay });

/** A number among `tracks` is a stream of the source. */
export async function remux(source, result, tracks, more = {}) {
  const job = { tracks: tracks.map((index) => (typeof index === "number" ? { index } : index)), ...more };
  await disk.read(source, (main) => disk.create(result, (sink) => remuxMatroska({ main, ...job }, sink)));
  return result;
}

/** Each stream's packets, as ffprobe reads them. */
export async function packetsOf(path) {
  const entries = "packet=stream_index,pts_time,duration_time,size,flags,data_hash:packet_side_data";
  const listed = await run(
    "ffprobe",
    ..."-v error -of json -show_data_hash crc32 -show_entries".split(" "),
    entries,
    path,
  );
  const streams = [];
  for (const { stream_index: index, ...packet } of JSON.parse(listed).packets) {
    streams[index] ??= [];
    streams[index].push(packet);
  }
  return streams;
}
