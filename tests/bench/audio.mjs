import { dtsFilm } from "./films.mjs";
import { ffmpeg, flush, playfit, race, remove, report, seconds } from "./measure.mjs";

const STEREO = "-map 0:a -c:a:0 aac -ac:a:0 2 -b:a:0 192k";
const SURROUND = "-map 0:a -c:a:1 eac3 -b:a:1 640k";

const JOBS = [
  { made: "AAC and E-AC-3", flags: "", tracks: `${STEREO} ${SURROUND}`, limit: 0.6 },
  { made: "AAC alone", flags: " --surround drop", tracks: STEREO, limit: 0.8 },
];

export function run() {
  const film = dtsFilm(10);
  const fresh = (convert) => () => {
    remove("out.mp4");
    return convert();
  };
  for (const { made, flags, tracks, limit } of JOBS) {
    const [ours, peer] = race(
      3,
      fresh(() => playfit(`convert ${film} out.mp4 --device chromecast_3rd_gen${flags}`)),
      fresh(() => ffmpeg(`-i ${film} -map 0:v -c:v copy ${tracks} -movflags +faststart out.mp4`) + flush("out.mp4")),
    );
    report(`10 minutes of H.264 with DTS 5.1 to ${made}`, seconds(ours, peer, "ffmpeg"), ours / peer, limit, " times");
  }
}
