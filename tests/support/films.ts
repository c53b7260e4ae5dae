import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";

// Makes and examines films with ffmpeg and MKVToolNix alone, so that no check leans on playfit's own reading of a file.

const exec = (command, args) => promisify(execFile)(command, args, { maxBuffer: 1e8 });
const words = (args) => (Array.isArray(args) ? args : args.split(" ").filter(Boolean));

export const ffmpeg = (...parts) => exec("ffmpeg", ["-nostdin", "-v", "error", "-y", ...parts.flatMap(words)]);
export const mkvmerge = (...parts) => exec("mkvmerge", ["-q", ...parts.flatMap(words)]);
export const identify = async (path) => JSON.parse((await exec("mkvmerge", ["-J", path])).stdout);

export const H264 = "-c:v libx264 -preset ultrafast -pix_fmt yuv420p";
export const MASTERING = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)";
// x265 is told the colours too, since ffmpeg 7.1 and later take them from the frames and ignore the options.
const BT2020 = "colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc";
export const HDR10 = [
  "-pix_fmt yuv420p10le -c:v libx265 -preset ultrafast -color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc",
  `-x265-params log-level=none:${BT2020}:master-display=${MASTERING}:max-cll=1000,400`,
].join(" ");

export const srt = (...cues) =>
  cues.map(([start, end, text], at) => `${at + 1}\n${start} --> ${end}\n${text}\n\n`).join("");
export const TWO_CUES = srt(["00:00:00,200", "00:00:00,900", "Hi"], ["00:00:01,000", "00:00:01,800", "Bye"]);

/** `audio` and `subtitles` list tracks: `{ codec, layout, language, title, flags }`, with `text` for a subtitle. */
export async function film(path, options = {}) {
  const { seconds = 2, size = "320x240", rate = 10, video = H264, audio = [{}], subtitles = [], more = [] } = options;
  const inputs = [["-f", "lavfi", "-i", `testsrc2=s=${size}:r=${rate}:d=${seconds}`]];
  const tracks = [];
  const describe = (specifier, { language, title, flags }) => [
    ...(language ? [`-metadata:s:${specifier}`, `language=${language}`] : []),
    ...(title ? [`-metadata:s:${specifier}`, `title=${title}`] : []),
    ...(flags ? [`-disposition:${specifier}`, flags] : []),
  ];
  audio.forEach((track, at) => {
    const { codec = "ac3", layout = "stereo", wave = `0.2*sin(${2000 + at * 900}*t)` } = track;
    inputs.push(["-f", "lavfi", "-i", `aevalsrc='${wave}':c=${layout}:s=48000:d=${seconds}`]);
    tracks.push(`-c:a:${at}`, codec, ...describe(`a:${at}`, track));
  });
  const texts = subtitles.map((track, at) => {
    writeFileSync(`${path}.${at}.text`, track.text ?? TWO_CUES);
    inputs.push(["-i", `file:${path}.${at}.text`]);
    tracks.push(`-c:s:${at}`, track.codec ?? "copy", ...describe(`s:${at}`, track));
    return `${path}.${at}.text`;
  });
  const maps = inputs.flatMap((_, at) => ["-map", `${at}`]);
  await ffmpeg(inputs.flat(), maps, video, tracks, "-strict -2", more, [`file:${path}`]);
  for (const text of texts) rmSync(text);
  return path;
}

export async function probe(path, ...options) {
  const args = [
    "-v",
    "error",
    "-of",
    "json",
    "-show_format",
    "-show_streams",
    "-show_chapters",
    ...options.flatMap(words),
  ];
  const found = JSON.parse((await exec("ffprobe", [...args, `file:${path}`])).stdout);
  const ofType = (type) =>
    found.streams.filter((stream) => stream.codec_type === type && !stream.disposition.attached_pic);
  return {
    ...found,
    video: ofType("video")[0],
    videos: ofType("video"),
    audio: ofType("audio"),
    subtitles: ofType("subtitle"),
  };
}

/** The side data of the picture's stream and first frame. */
export async function sideData(path) {
  const { video, frames } = await probe(path, "-select_streams V:0 -show_frames -read_intervals %+#1");
  return [...(frames[0]?.side_data_list ?? []), ...(video.side_data_list ?? [])];
}

/** Of the packets as stored, or with `decoded` of what they decode to. */
export async function streamHash(path, specifier, decoded = false) {
  const codec = decoded ? "-fps_mode passthrough" : "-c copy";
  return (await ffmpeg("-v quiet -i", [`file:${path}`], `-map 0:${specifier} ${codec} -f md5 -`)).stdout;
}

export const cuesOf = async (path, specifier = "s:0") =>
  (await ffmpeg("-i", [path], `-map 0:${specifier} -f srt -`)).stdout;

/** The decoded samples of the first audio track, channels interleaved. */
export async function samplesOf(path) {
  await ffmpeg("-i", [path], "-map 0:a:0 -f f32le", [`${path}.raw`]);
  const bytes = readFileSync(`${path}.raw`);
  rmSync(`${path}.raw`);
  return new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}

export const sha = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

export function topBoxes(path) {
  const bytes = readFileSync(path);
  const types = [];
  for (let at = 0; at + 8 <= bytes.length && bytes.readUInt32BE(at) >= 8; at += bytes.readUInt32BE(at)) {
    types.push(bytes.toString("latin1", at + 4, at + 8));
  }
  return types;
}

/** Adds a Dolby Vision record to an HEVC film in MP4, by overwriting the `btrt` and `pasp` boxes with it and padding. */
export function addDolbyVisionRecord(path, profile, compatibility) {
  const bytes = readFileSync(path);
  const at = bytes.lastIndexOf("pasp") - 4;
  if (bytes.toString("latin1", at + 20, at + 24) !== "btrt") throw new Error("ffmpeg wrote other boxes than expected");
  bytes.fill(0, at, at + 36).writeUInt32BE(36, at);
  bytes.write(profile > 7 ? "dvvC" : "dvcC", at + 4, "latin1");
  bytes.set([1, 0, profile << 1, (3 << 3) | 0b101, compatibility << 4], at + 8);
  writeFileSync(path, bytes);
}
