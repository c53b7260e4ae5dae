import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ffmpeg } from "../support/films.ts";

export const run = async (command, ...args) => (await promisify(execFile)(command, args, { maxBuffer: 1e8 })).stdout;

/** H.264 with B-frames and a key frame each second. */
export const GOPS = "-c:v libx264 -preset superfast -bf 2 -g 10 -sc_threshold 0 -pix_fmt yuv420p";

export const sound = (path, seconds = 2) => ffmpeg(`-f lavfi -i sine=d=${seconds}:r=48000`, [path]);

/** One stream's packets in their stored order, as ffprobe lists them. */
export async function packetsOf(path, specifier) {
  const args = ["-v", "error", "-of", "json", "-select_streams", specifier, "-show_packets", "-show_data_hash", "md5"];
  const { packets } = JSON.parse(await run("ffprobe", ...args, path));
  return packets.map(({ pts_time, data_hash, size, pos }) => ({
    time: +pts_time,
    hash: data_hash,
    size: +size,
    pos: +pos,
  }));
}

export const firstTime = async (path, specifier) =>
  Math.min(...(await packetsOf(path, specifier)).map(({ time }) => time));

/** Each chapter as `[start, title]`, read by MKVToolNix. */
export async function chaptersOf(path) {
  const text = await run("mkvextract", path, "chapters", "--simple");
  return [...text.matchAll(/^CHAPTER\d+=(.*)\nCHAPTER\d+NAME=(.*)/gm)].map(([, start, title]) => [start, title]);
}
