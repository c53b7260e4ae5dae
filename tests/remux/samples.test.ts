import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { UnusualFile } from "../../shared/media/containers/unusual.ts";
import { identify } from "../support/films.ts";
import { expectSoundMatroska } from "../support/matroska-judges.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { remux, workFolder } from "./remux-files.ts";

/** The chapters of the second were changed after their checksum was written. */
const DAMAGED = ["h264-aac-truncated.mkv", "h264-444-aac-chapters.mkv"];
const INHERITED = {
  "hevc-hdr10-attachment-chapters-rotated.mkv": /Multiple chapter names|TargetChapterUID|parsing element Tags/,
  "vp8-vorbis-cover-art.webm": /incorrect keyframe flag/,
};

describeWithSamples("the Matroska samples", () => {
  const at = workFolder();
  const names = readdirSync(samplePath("media/av")).filter((name) => /\.(mkv|webm)$/.test(name));

  test.each(names)(
    "%s is copied into a file that mkvmerge, mkvinfo and mpv accept, unless it is damaged",
    async (name) => {
      const source = samplePath("media/av", name);
      const { tracks } = await identify(source);
      const copying = remux(source, at(name), [...tracks.keys()]);
      if (DAMAGED.includes(name)) await expect(copying).rejects.toThrow(UnusualFile);
      else await expectSoundMatroska(await copying, { inherited: INHERITED[name] });
    },
  );
});
