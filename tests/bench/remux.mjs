import { renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { dtsFilm } from "./films.mjs";
import { ffmpeg, flush, folder, peakMemory, playfit, race, remove, report, seconds, timed } from "./measure.mjs";

const DROP_DUBS = "convert --in-place dubbed.mkv --device any --keep-audio eng";

function addDubs(minutes) {
  ffmpeg("-f lavfi -i anoisesrc=c=pink:d=32:a=0.2:seed=1 -ac 6 -c:a ac3 -b:a 640k dub.ac3");
  const languages = ["eng", "ger", "fre"].map((code, at) => `-metadata:s:a:${at} language=${code}`).join(" ");
  const dubs = `-stream_loop ${minutes * 2} -i dub.ac3 -map 0 -map 1 -map 1`;
  ffmpeg(`-i ${dtsFilm(minutes)} ${dubs} -c copy -t ${minutes * 60} ${languages} dubbed.mkv`);
  remove(dtsFilm(minutes));
}

/** Gives what `measure` does, and puts the dubs back. */
function dropDubs(measure) {
  const sizeNow = () => statSync(join(folder, "dubbed.mkv")).size;
  const before = sizeNow();
  // Else one side would pay for what the last one left to the disk.
  timed("sync", []);
  const figure = measure(DROP_DUBS);
  if (sizeNow() >= before) throw new Error("playfit did not drop the dubs");
  playfit("undo dubbed.mkv");
  playfit("trash empty --apply");
  return figure;
}

function byMkvmerge() {
  timed("sync", []);
  const taken = timed("mkvmerge", "-q -o out.mkv --audio-tracks eng dubbed.mkv") + flush("out.mkv");
  remove("out.mkv");
  return taken;
}

function compare(minutes, muxer) {
  const [ours, peer] = race(3, () => dropDubs(playfit), byMkvmerge);
  const work = `two dubs dropped from ${minutes} minutes that ${muxer} wrote`;
  report(work, seconds(ours, peer, "mkvmerge and a flush"), ours / peer, 1, " times");
}

export function run(minutes = 100) {
  addDubs(minutes);
  // ffmpeg gives every cluster a checksum, which playfit checks and writes, and mkvmerge does not.
  compare(minutes, "ffmpeg");
  timed("mkvmerge", "-q -o out.mkv dubbed.mkv");
  renameSync(join(folder, "out.mkv"), join(folder, "dubbed.mkv"));
  compare(minutes, "mkvmerge");
  report("memory while dropping them", "peak resident size, without ffmpeg's", dropDubs(peakMemory), 150, " MB");
  remove("dubbed.mkv");
}
