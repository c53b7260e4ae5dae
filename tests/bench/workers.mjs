import { join } from "node:path";
import { ffmpeg, folder, report } from "./measure.mjs";
import { startPool } from "./worker-pool.mjs";

const FILMS = 6;

async function batch(cores) {
  const pool = await startPool(
    "chromecast_3rd_gen",
    cores.map((core) => ["taskset", "-c", core]),
  );
  const seconds = await pool.convert(FILMS, join(folder, "mpeg2.mkv"));
  await pool.stop();
  return seconds;
}

export async function run() {
  ffmpeg("-f lavfi -i testsrc2=s=1280x720:r=24:d=20 -f lavfi -i sine=d=20 -c:v mpeg2video -q:v 3 -c:a aac mpeg2.mkv");
  const [one, two] = [await batch(["0"]), await batch(["0", "1"])];
  const detail = `one ${one.toFixed(1)} s, two ${two.toFixed(1)} s, which is ${(one / two).toFixed(2)} times as fast`;
  report(`${FILMS} transcodes on two workers with a core each`, detail, two / one, 0.588, " of one's time");
}
