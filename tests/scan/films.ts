import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ffmpeg, HDR10, mkvmerge, TWO_CUES } from "../support/films.ts";

const X264 = "-c:v libx264 -preset veryfast";
const X265 = "-c:v libx265 -preset ultrafast -x265-params log-level=none";
const BUFFERED = "vbv-maxrate=900:vbv-bufsize=900";

/** A picture, and sound tracks as `codec/layout`. */
export const KINDS = {
  h264: [`${X264} -x264-params ref=5:colormatrix=bt709`, "aac/stereo aac/5.1 aac/7.1 ac3/5.1(side) eac3/5.1(side)"],
  "blu-ray": [
    `${X264} -vf setsar=4/3 -x264-params tff=1:nal-hrd=vbr:${BUFFERED}:cqm=jvt`,
    "ac3/mono libmp3lame/stereo",
  ],
  "h264-422": [`${X264} -pix_fmt yuv422p10le -bf 0 -color_range pc -x264-params fake-interlaced=1`, "eac3/stereo"],
  variable: [`-vf select=lt(mod(n\\,7)\\,3) -vsync vfr ${X264} -profile:v baseline`, "aac/mono"],
  hdr10: [`${HDR10}:hrd=1:${BUFFERED}`, "flac/5.1(side) libopus/5.1"],
  hlg: [`${X265}:atc-sei=18:scaling-list=default:temporal-layers=3:b-adapt=0 -pix_fmt yuv420p10le`, "aac/stereo"],
  av1: ["-c:v libaom-av1 -usage realtime -cpu-used 8", "libopus/stereo"],
  vp9: ["-c:v libvpx-vp9 -deadline realtime -color_range pc -colorspace bt709", "libopus/mono"],
  lossless: [X264, "dca/5.1(side) truehd/5.1(side) pcm_s24le/stereo libvorbis/stereo"],
} as const;

/** Encodes a second of a tiny film. */
export async function encode(path, [picture, sounds]: readonly [string, string], seconds = 1) {
  const tracks = sounds.split(" ").map((track) => track.split("/"));
  const sound = (layout) => `-f lavfi -i aevalsrc=0.2*sin(2000*t):c=${layout}:s=48000:d=${seconds}`;
  await ffmpeg(
    `-f lavfi -i testsrc2=s=68x52:r=24000/1001:d=${seconds}`,
    ...tracks.map(([, layout]) => sound(layout)),
    `-map 0 ${picture} -strict -2 -fflags +bitexact`,
    ...tracks.map(([codec], at) => `-map ${at + 1} -c:a:${at} ${codec}`),
    [path],
  );
  return path;
}

const METADATA = `;FFMETADATA1
title=Tïtle
artist=Someone
comment=Seeded
season_number=2
track=3/9
media_type=10
creation_time=2020-03-04T05:06:07Z
[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=One
[CHAPTER]\nTIMEBASE=1/10\nSTART=5\nEND=9\ntitle=Two
`;
const TAGS = `<Tags><Tag><Targets><TargetType>MOVIE</TargetType></Targets>
<Simple><Name>ACTOR</Name><String>One</String><Simple><Name>CHARACTER</Name><String>Two</String></Simple></Simple></Tag>
<Tag><Simple><Name>PART_NUMBER</Name><String>4</String></Simple></Tag></Tags>`;

/** A film with all that a header can hold, from each muxer. */
export async function furnished(folder) {
  const at = (name) => join(folder, name);
  const files = { "cues.srt": TWO_CUES, "about.txt": METADATA, "tags.xml": TAGS, "font.ttf": "A font. ".repeat(40) };
  for (const [name, text] of Object.entries(files)) writeFileSync(at(name), text);
  const plain = await encode(at("plain.mkv"), [X264, "aac/stereo ac3/stereo"], 2);
  const inputs = [plain, at("cues.srt"), at("about.txt")].flatMap((path) => ["-i", path]);
  const labels =
    "-fflags +bitexact -map 0 -map 1 -map 1 -map_metadata 2 -map_chapters 2 -c copy -metadata:s:a:0 language=deu -disposition:s:0 forced " +
    "-metadata:s:a:1 title=Talk -metadata:s:a:1 handler_name=Talk -disposition:a:1 comment";
  const cover = "-map 0:v -c:v:1 png -filter:v:1 trim=end_frame=1 -disposition:v:1 attached_pic";
  await ffmpeg("-i", [plain], "-frames:v 1", [at("cover.jpg")]);
  await ffmpeg(
    inputs,
    `${labels} -c:s:1 ass`,
    [at("full.mkv")],
    `${labels} -c:s mov_text ${cover} -movflags +faststart`,
    [at("full.mp4")],
    `${labels} -c:s mov_text -aspect 2.35`,
    [at("full.m4v")],
    "-map 0 -c copy -metadata make=Maker -metadata:s:v rotate=90 -output_ts_offset 0.04",
    [at("phone.mov")],
  );
  await mkvmerge(
    ["-o", at("merged.mkv"), "--global-tags", at("tags.xml")],
    ["--attach-file", at("font.ttf"), "--attach-file", at("cover.jpg")],
    "--deterministic 1 --engage lacing_xiph --language 1:pt-BR --original-flag 2:0 --sync 2:300 --display-dimensions 0:16x9",
    [at("full.mkv")],
  );
  return ["full.mkv", "full.mp4", "full.m4v", "phone.mov", "merged.mkv"].map(at);
}

/** The bytes of a few small films that between them reach each reader. */
export async function seedFilms(folder) {
  const paths = await furnished(folder);
  for (const kind of ["hdr10", "av1", "vp9", "blu-ray", "lossless"])
    paths.push(await encode(join(folder, `${kind}.mkv`), KINDS[kind], 0.1));
  return paths.map((path) => readFileSync(path));
}
