import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { program } from "../../agent/launch/prepare.mjs";
import { dtsFilm } from "./films.mjs";
import { ffmpeg, folder, median, playfit, remove, report, timed } from "./measure.mjs";

const MINUTES = 100;
const CLEAR = "--device any --title clear";

/** Linux adds what a process has written to its parent's count once it has ended, so the shell's holds the whole tree's. */
function withBytesWritten(args) {
  const script = '"$@" && sync && cat /proc/$$/io > written';
  const seconds = timed("sh", ["-c", script, "sh", process.execPath, program, ...args.split(" ")]);
  const counts = readFileSync(join(folder, "written"), "utf8").matchAll(/^(?:wchar|write_bytes): (\d+)/gm);
  // One count misses a disk in memory, and the other the rest of each page that is written to.
  return { seconds, bytes: Math.max(...[...counts].map(([, count]) => Number(count))) };
}

function measure(film, kind, peer) {
  const rounds = Array.from({ length: 5 }, () => {
    timed("sync", []);
    const plan = playfit(`plan ${film} ${CLEAR}`);
    const edit = withBytesWritten(`convert --in-place ${film} ${CLEAR}`);
    playfit(`undo ${film}`);
    return { plan, ...edit };
  });
  const [plan, seconds, bytes] = ["plan", "seconds", "bytes"].map((key) => median(rounds.map((round) => round[key])));
  const work = `clear the title of ${MINUTES} minutes of 1080p in ${kind}, in place`;
  const { size } = statSync(join(folder, film));
  report(
    `${work}, written`,
    `${(bytes / 1e3).toFixed(0)} kB of ${(size / 1e9).toFixed(1)} GB`,
    (bytes / size) * 100,
    0.1,
    "%",
  );
  const times = `playfit ${seconds.toFixed(2)} s, its plan ${plan.toFixed(2)} s${peer?.() ?? ""}`;
  report(`${work}, beyond its plan`, times, seconds - plan, 1, " s");
}

export function run() {
  const film = dtsFilm(MINUTES);
  // Other suites use that film, so each container gets one of its own.
  ffmpeg(`-i ${film} -map 0 -c copy -metadata title=Harbor titled.mkv`);
  measure("titled.mkv", "MKV", () => {
    const seconds = timed("sh", ["-c", "mkvpropedit -q titled.mkv --delete title && sync"]);
    return `, mkvpropedit ${seconds.toFixed(2)} s`;
  });
  remove("titled.mkv");
  ffmpeg(`-i ${film} -map 0 -c copy -metadata title=Harbor -strict -2 -movflags +faststart titled.mp4`);
  measure("titled.mp4", "MP4");
  remove("titled.mp4");
}
