import { dtsFilm, hdrClip } from "./films.mjs";
import { playfit, race, report, seconds, timed } from "./measure.mjs";

export function run() {
  for (const [name, film] of [
    ["the 10-minute film", dtsFilm(10)],
    ["a 4K HDR clip", hdrClip()],
  ]) {
    const [ours, peer] = race(
      11,
      () => playfit(`plan ${film}`),
      () => timed("ffprobe", `-v error -show_format -show_streams -of json ${film}`),
    );
    report(`plan of ${name}`, seconds(ours, peer, "ffprobe"), ours - peer, undefined, " s more");
  }
}
