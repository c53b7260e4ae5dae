import { dtsFilm } from "./films.mjs";
import { ffmpeg, playfit, race, remove, report, seconds } from "./measure.mjs";

export function run() {
  const film = dtsFilm(10);
  const fresh = (convert) => () => {
    remove("out.mp4");
    return convert();
  };
  const [ours, peer] = race(
    3,
    fresh(() => playfit(`convert ${film} out.mp4 --device chromecast_3rd_gen --surround drop`)),
    fresh(() => ffmpeg(`-i ${film} -c:v copy -c:a aac -ac 2 -b:a 192k -movflags +faststart out.mp4`)),
  );
  report("10 minutes of H.264 with DTS 5.1 to MP4", seconds(ours, peer, "ffmpeg"), ours / peer, 0.8, " times");
}
