import { dtsFilm } from "./films.mjs";
import { peakMemory, remove, report } from "./measure.mjs";

export function run() {
  for (const minutes of [10, 100]) {
    const peak = peakMemory(
      `convert ${dtsFilm(minutes)} out.mp4 --overwrite --device chromecast_3rd_gen --surround drop`,
    );
    report(`memory on the ${minutes}-minute film`, "peak resident size, without ffmpeg's", peak, 150, " MB");
  }
  remove("out.mp4", dtsFilm(100));
}
