import { expect, test } from "vitest";
import { looseDvdFiles } from "../../agent/base/files/discs.ts";
import { exclusionUnder } from "../../agent/base/files/exclusion.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";

const excludes = (values, path) => exclusionUnder("/media/lib", settingsFrom(values), "/media")(`/media/lib/${path}`);

test.each([
  ["*sample*", "Film/Film-SAMPLE.mkv", true],
  ["*sample*", "Film/Samples/a.mkv", true],
  ["*lib*", "Film/a.mkv", false],
  ["extras", "Film/Extras/deep/a.mkv", true],
  ["extras", "Film/Extras 2/a.mkv", false],
  ["a.mkv/", "a.mkv", false],
  ["Kids/Old", "Kids/Old/a.mkv", true],
  ["Kids/Old", "More/Kids/Old/a.mkv", false],
  ["./Kids", "More/Kids/a.mkv", false],
  ["lib/Kids", "Kids/a.mkv", true],
  ["/media/lib/Kids/", "Kids/a.mkv", true],
  ["/media/*/Kids", "Kids 2/a.mkv", false],
  ["**/Extras/**", "Extras/a.mkv", true],
  ["*/Extras/*", "A/B/Extras/a.mkv", true],
  ["Kids/**/*.avi", "Kids/A/B/a.avi", true],
  ["*.{avi,wmv}", "A/a.wmv", true],
  ["*.{avi,wmv},*.flv", "a.flv", true],
  ["*.avi, *.flv", "a.flv", true],
  ["Love, Simon*", "Love/a.mkv", false],
  ["20,000 Leagues*", "20,000 Leagues (1954)/a.mkv", true],
  ["Film (2020) [1080p] {imdb-tt1}", "Film (2020) [1080p] {imdb-tt1}/a.mkv", true],
  ["*[1080p]*", "Film (2010).mkv", false],
  ["*[imdb-tt1]*", "Film.mkv", false],
  ["Season [1-3]", "Show/Season 2/a.mkv", true],
  ["S0[!1-3]", "Show/S02/a.mkv", false],
  ["Amélie", "Ame\u0301lie/a.mkv", true],
  ["[z-a](+", "[z-a](+/a.mkv", true],
])("--exclude %j leaves out %j: %s", (exclude, path, expected) => {
  expect(excludes({ exclude }, path)).toBe(expected);
});

test.each([
  ["Film (2020)/Film (2020)-trailer.mkv", true],
  ["Film (2020)/Film (2020) Trailer.mkv", true],
  ["Film (2020)/Making of-behindthescenes.mkv", true],
  ["Film.2020/film.2020.sample.mkv", true],
  ["Film/sample.mkv", true],
  ["Film/Sample/a.mkv", true],
  ["Film/Extras/Gags.mkv", true],
  ["Film/Shorts/Cartoon.mkv", true],
  ["Film (2020)/Shorts/Cartoon (1999).mkv", true],
  ["Extras (2005)/Extras/Gags S01E01.mkv", true],
  ["Free Samples (2012)/Free Samples (2012).mkv", false],
  ["Sample People (2000).mkv", false],
  ["The Long, Long Trailer.mkv", false],
  ["The-Big-Short/The-Big-Short.mkv", false],
  ["Extras/Season 1/01.mkv", false],
  ["TV/Extras/Extras - S01E01.mkv", false],
  ["Trailer Park Boys/Season 1/Trailer Park Boys - S01E01.mkv", false],
  ["Shorts/Cartoon.mkv", false],
  ["Films/Shorts/Shorts (2009).mkv", false],
])("%j is an extra: %s", (path, expected) => {
  expect(excludes({ excludeExtras: true }, path)).toBe(expected);
});

test.each([
  ["VIDEO_TS.IFO VTS_01_1.VOB cover.jpg holiday.vob", "VIDEO_TS.IFO VTS_01_1.VOB"],
  ["vts_01_1.vob vts_01_2.vob", "vts_01_1.vob vts_01_2.vob"],
  ["Film.ifo Film_1.vob", "Film.ifo Film_1.vob"],
  ["VTS_01_1.VOB", ""],
  ["holiday.vob wedding.vob", ""],
  ["Film.ifo Film.mkv", ""],
])("of %j, a DVD is made of %j", (names, disc) => {
  expect(looseDvdFiles(names.split(" ")).join(" ")).toBe(disc);
});
