import { existsSync } from "node:fs";
import { join } from "node:path";
import { ffmpeg, folder } from "./measure.mjs";

const once = (name, make) => {
  if (!existsSync(join(folder, name))) make(name);
  return name;
};

const picture = () =>
  once("picture.mkv", (name) => {
    const grain = "testsrc2=s=1920x1080:r=24000/1001:d=10,noise=alls=6:allf=t";
    ffmpeg(
      `-f lavfi -i ${grain} -c:v libx264 -preset veryfast -b:v 8M -maxrate 8M -bufsize 8M -g 48 -pix_fmt yuv420p ${name}`,
    );
  });

/** Different noise in each channel, which costs an encoder as much as a loud film does. */
const sound = () =>
  once("sound.dts", (name) => {
    const channels = [0, 1, 2, 3, 4, 5].map((seed) => `anoisesrc=c=pink:d=32:a=0.2:seed=${seed + 1}[c${seed}]`);
    ffmpeg(
      `-filter_complex ${channels.join(";")};[c0][c1][c2][c3][c4][c5]join=6:5.1(side) -c:a dca -strict -2 ${name}`,
    );
  });

/** 1080p H.264 at 8 Mb/s with DTS 5.1, in Matroska. */
export function dtsFilm(minutes) {
  return once(`film-${minutes}.mkv`, (name) => {
    const loops = Math.ceil(minutes * 6);
    ffmpeg(
      `-stream_loop ${loops} -i ${picture()} -stream_loop ${loops} -i ${sound()} -c copy -t ${minutes * 60} ${name}`,
    );
  });
}

/** A film with that sound, or with it as AAC, and a picture of any size and bitrate. */
export function filmAt({ minutes, size, megabits, playsAsItIs }) {
  const track = playsAsItIs ? once("sound.m4a", (name) => ffmpeg(`-i ${sound()} -ac 2 ${name}`)) : sound();
  const rate = `-b:v ${megabits}M -maxrate ${megabits}M -bufsize ${megabits}M`;
  const grain = `testsrc2=s=${size}:r=24000/1001:d=4,noise=alls=20:allf=t`;
  const clip = once(`picture-${size}-${megabits}.mkv`, (name) =>
    ffmpeg(`-f lavfi -i ${grain} -c:v libx264 -preset veryfast ${rate} -g 48 -pix_fmt yuv420p ${name}`),
  );
  return once(`film-${minutes}-${megabits}.mkv`, (name) =>
    ffmpeg(`-stream_loop -1 -i ${clip} -stream_loop -1 -i ${track} -c copy -t ${minutes * 60} ${name}`),
  );
}

export const hdrClip = () =>
  once("hdr.mkv", (name) => {
    const hdr = "-pix_fmt yuv420p10le -color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc";
    // ffmpeg 7.1 and later ignore those options, so x265 is told the colours too.
    const x265 = "log-level=none:colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc";
    ffmpeg(`-i ${picture()} -t 1 -s 3840x2160 ${hdr} -c:v libx265 -preset ultrafast -x265-params ${x265} ${name}`);
  });
