import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { folder, playfit, race, report, seconds, timed } from "./measure.mjs";

const FOLDERS = 10_000;
const SUBTITLES = ["2_English.srt", "3_English.srt", "4_French.srt", "5_Spanish.srt"];

/** Half of the folders are films and their Subs; half are seasons of ten episodes, with a folder in Subs for each. */
function makeLibrary() {
  let [folders, videos] = [0, 0];
  const put = (path, names) => {
    mkdirSync(join(folder, "tidy", path), { recursive: true });
    for (const name of names)
      writeFileSync(join(folder, "tidy", path, name), name.repeat(Number.parseInt(name, 10) || 0));
    folders++;
  };
  for (; folders < FOLDERS / 2; videos++) {
    const title = `Harbor Story ${videos} (2020)`;
    put(title, [`Harbor.Story.${videos}.2020.1080p.BluRay.x264-GRP.mp4`, "movie.nfo", "poster.jpg"]);
    put(`${title}/Subs`, SUBTITLES);
  }
  for (let show = 0; folders < FOLDERS; show++, videos += 10) {
    const season = `Harbor Watch ${show}/Season 01`;
    const stems = Array.from(
      { length: 10 },
      (_, at) => `Harbor.Watch.${show}.S01E${String(at + 1).padStart(2, "0")}.1080p.WEBRip.x265-GRP`,
    );
    put(`Harbor Watch ${show}`, ["tvshow.nfo", "poster.jpg"]);
    put(
      season,
      stems.map((stem) => `${stem}.mp4`),
    );
    put(`${season}/Subs`, []);
    for (const stem of stems) put(`${season}/Subs/${stem}`, SUBTITLES);
  }
  return { folders, videos };
}

export function run() {
  const { folders, videos } = makeLibrary();
  playfit("tidy subs tidy --dry-run --report tidy.txt");
  if (!readFileSync(join(folder, "tidy.txt"), "utf8").endsWith(`\n${videos} to do.\n`))
    throw new Error("The dry run did not find a subtitle for every video.");
  const [ours, peer] = race(
    11,
    () => playfit("tidy subs tidy --dry-run"),
    () => timed("find", "tidy"),
  );
  report(
    `dry run of tidy subs over ${folders} folders with ${videos} videos`,
    seconds(ours, peer, "find"),
    ours / peer,
    5,
    "x",
  );
}
