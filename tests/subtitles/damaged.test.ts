import { expect, test } from "vitest";
import { PlayfitError } from "../../shared/base/errors.ts";
import { readSubtitles } from "../../shared/media/subtitles/read.ts";
import { SMALL_FILES, utf8 } from "./fixtures.ts";

function cuesUnlessRefused(bytes) {
  try {
    return readSubtitles(bytes).cues;
  } catch (error) {
    expect(error).toBeInstanceOf(PlayfitError);
    return [];
  }
}

const RUNS = [
  " ",
  "\r",
  "\n",
  "<",
  "<a",
  "<i>a",
  "{",
  "{\\",
  "{y:",
  "1",
  "1:",
  "-",
  "&",
  "<!--",
  "<p ",
  "<sync ",
  ".",
  ",",
];

// Work that grows with the square of the length would take minutes here.
test.each(Object.entries(SMALL_FILES))(
  "long runs of one token in %s are read in time",
  { timeout: 30_000 },
  (_, file) => {
    for (const run of RUNS) cuesUnlessRefused(utf8(file.replace("Caf", `${run.repeat(200_000 / run.length)}Caf`)));
  },
);
