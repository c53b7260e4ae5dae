import { dtsFilm } from "./films.mjs";
import { ffmpeg, median, playfit, remove, report, seconds, timed } from "./measure.mjs";

const MINUTES = 100;

export function run() {
  const film = dtsFilm(MINUTES);
  const sides = [
    () => playfit(`mux ${film} -o out.mkv --language 0:1=de --title Harbor`),
    () => ffmpeg(`-i ${film} -map 0 -c copy out.mkv`),
    () => timed("mkvmerge", `-q -o out.mkv ${film}`),
  ];
  const rounds = Array.from({ length: 3 }, () =>
    sides.map((side) => {
      remove("out.mkv");
      // Else one side would pay for writing out what the last one left in the cache.
      timed("sync", []);
      return side();
    }),
  );
  remove("out.mkv");
  const [ours, peer, mkvmerge] = sides.map((_, side) => median(rounds.map((round) => round[side])));
  const detail = `${seconds(ours, peer, "ffmpeg -c copy")}, mkvmerge ${mkvmerge.toFixed(2)} s`;
  report(`verified remux of ${MINUTES} minutes of 1080p`, detail, ours / peer, 2, " times");
}
