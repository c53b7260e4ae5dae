import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { pgs, stripes } from "../support/bitmaps.ts";
import { withoutTables, wtv } from "./recordings.ts";

export const OBJECTS = [stripes(1), stripes(2, { x: 10, y: 20 }), stripes(3, { width: 400, height: 60 })];
export const TIMES = [
  [1, 2.5],
  [3, 4.25],
  [6.5, 8],
];
const screen = { width: 720, height: 576 };
export const SUP = pgs(
  TIMES.flatMap(([start, end], cue) => [
    { time: start, screen, objects: [OBJECTS[cue]] },
    { time: end, screen },
  ]),
);

/** Muxers that put the three cues beside a film, in a folder that lasts as long as the test file. */
export function muxers() {
  const folder = mkdtempSync(join(tmpdir(), "playfit-bitmap-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "cues.sup"), SUP);
  function run(program, args, name) {
    execFileSync(program, args.split(" ").filter(Boolean), { cwd: folder, stdio: "pipe" });
    return readFileSync(join(folder, name));
  }
  const film = (name, source, codec) => run("ffmpeg", `-v error -y -f lavfi -i ${source} -c:v ${codec} ${name}`, name);
  film("film.mkv", "color=s=720x576:r=2:d=9", "mpeg4");
  const muxed = {
    film,
    ffmpeg(name, args) {
      // Without -fix_sub_duration an encoder is not told when a cue ends.
      const inputs = `-copyts -i film.mkv ${args.includes("-c:s copy") ? "" : "-fix_sub_duration"} -i cues.sup`;
      return run(
        "ffmpeg",
        `-v error -y ${inputs} -map 0 -map 1 -c:v copy -metadata:s:s language=fra ${args} ${name}`,
        name,
      );
    },
    mkvmerge: (args, video = "film.mkv") =>
      run("mkvmerge", `-q -o out.mkv ${video} --language 0:fr-CA ${args} cues.sup`, "out.mkv"),
    /** Files that no muxer here writes. */
    recordings() {
      const broadcast = muxed.ffmpeg("broadcast.ts", "-fflags +bitexact -c:s dvbsub -c:v mpeg2video -r 2 -muxdelay 0");
      const packetsOf = (specifier, wrap = (data) => data) => {
        const args = `-v error -select_streams ${specifier} -show_entries packet=pts_time,size -of json broadcast.ts`;
        const { packets } = JSON.parse(execFileSync("ffprobe", args.split(" "), { cwd: folder, encoding: "utf8" }));
        const bytes = run("ffmpeg", `-v error -y -i broadcast.ts -map 0:${specifier} -c copy -f data dump`, "dump");
        let end = 0;
        return packets.map(({ pts_time, size }) => {
          end += Number(size);
          return { time: Number(pts_time), data: wrap(bytes.subarray(end - size, end)) };
        });
      };
      const asPes = (data) => Buffer.concat([Buffer.of(0x20, 0), data, Buffer.of(0xff)]);
      return {
        "no-tables.ts": withoutTables(broadcast),
        "no-programs.ts": withoutTables(broadcast, { keepsStreams: true }),
        "no-tables.m2ts": withoutTables(muxed.ffmpeg("pgs.m2ts", "-fflags +bitexact -c:s copy"), { stride: 192 }),
        "dvb.wtv": wtv(packetsOf("v"), packetsOf("s", asPes)),
      };
    },
  };
  return muxed;
}

// Where the container has no durations, a DVD subtitle ends on a step of 11.4 ms.
export const RECIPES = [
  { name: "pgs.mkv", args: "-c:s copy", codec: "hdmv_pgs_subtitle" },
  { name: "live.mkv", args: "-c:s copy -live 1", codec: "hdmv_pgs_subtitle" },
  { name: "dvd.mkv", args: "-c:s dvdsub", codec: "dvd_subtitle" },
  { name: "dvb.mkv", args: "-c:s dvbsub", codec: "dvb_subtitle" },
  { name: "dvd.mp4", args: "-c:s dvdsub", codec: "dvd_subtitle", within: 0.012 },
  ...["delay_moov", "delay_moov+default_base_moof", "delay_moov+omit_tfhd_offset"].map((flags, at) => ({
    name: `fragments-${at}.mp4`,
    args: `-c:s dvdsub -movflags +${flags} -frag_duration 2000000`,
    codec: "dvd_subtitle",
    within: 0.012,
  })),
  { name: "dvd.vob", args: "-c:s dvdsub -c:v mpeg2video -r 25", codec: "dvd_subtitle", within: 0.012 },
  { name: "pgs.m2ts", args: "-c:s copy", codec: "hdmv_pgs_subtitle" },
  { name: "dvb.ts", args: "-c:s dvbsub", codec: "dvb_subtitle" },
  { name: "wrapping.ts", args: "-c:s dvbsub -output_ts_offset 95439", codec: "dvb_subtitle" },
  { name: "xsub.avi", args: "-c:s xsub", codec: "xsub" },
];
