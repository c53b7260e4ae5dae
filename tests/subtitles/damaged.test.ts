import fc from "fast-check";
import { expect, test } from "vitest";
import { PlayfitError } from "../../shared/errors.ts";
import { readSubtitles } from "../../shared/subtitles/read.ts";
import { writeSubtitles } from "../../shared/subtitles/write.ts";
import { SMALL_FILES, utf8 } from "./fixtures.ts";

function cuesUnlessRefused(bytes) {
  try {
    return readSubtitles(bytes).cues;
  } catch (error) {
    expect(error).toBeInstanceOf(PlayfitError);
    return [];
  }
}

test("a mutated file gives sound cues or a refusal", () => {
  const inserted = fc.oneof(fc.uint8Array({ maxLength: 4 }), fc.constantFrom(..."{}<>\\\n,:-&9").map(utf8));
  const edits = fc.array(fc.tuple(fc.nat(200), fc.nat(6), inserted), { maxLength: 5 });
  const property = fc.property(fc.constantFrom(...Object.values(SMALL_FILES)), edits, (file, changes) => {
    const bytes = [...utf8(file)];
    for (const [at, removed, added] of changes) bytes.splice(at % (bytes.length + 1), removed, ...added);
    const cues = cuesUnlessRefused(Uint8Array.from(bytes));
    for (const { start, end, text } of cues) {
      expect(start >= 0 && end > start && end < Infinity && text !== "").toBe(true);
    }
    expect(cuesUnlessRefused(utf8(writeSubtitles(cues, "vtt")))).toHaveLength(cues.length);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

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
