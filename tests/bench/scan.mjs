import { availableParallelism } from "node:os";
import { median, report, seconds, timed } from "./measure.mjs";
import { clip, libraryOf, serve } from "./served.mjs";

const [FILES, ROUNDS] = [400, 3];

export async function run() {
  for (const size of ["160x120", "1920x1080"]) {
    const library = libraryOf(FILES, clip(size));
    const probeAll = `find "$0" -type f -print0 | xargs -0 -n 1 -P ${availableParallelism()} ffprobe -v error -show_format -show_streams -of json`;
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      const agent = await serve(library);
      const ours = await agent.scanned();
      const { files, actions } = await agent.api("library");
      if (files !== FILES || actions.refuse > 0) throw new Error("The scan did not plan every file.");
      await agent.stop();
      rounds.push([ours, timed("sh", ["-c", probeAll, library])]);
    }
    const [ours, peer] = [0, 1].map((side) => median(rounds.map((pair) => pair[side])));
    report(
      `first scan of ${FILES} files at ${size}`,
      seconds(ours, peer, "ffprobe on every core"),
      ours / peer,
      1.1,
      " times",
    );
  }
}
