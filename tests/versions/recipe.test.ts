import { expect, test } from "vitest";
import { freeEnding, isFolderCompanion, wantedCompanions } from "../../shared/convert/versions/companions.ts";
import { recipeOf, stillServes } from "../../shared/convert/versions/recipe.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { audio, media, planFor, UHD_HDR, video } from "../support/media.ts";

const FILM = media("mkv", [
  video(UHD_HDR),
  audio("truehd", 8, { language: "eng" }),
  audio("ac3", 6, { language: "deu" }),
]);
const BASE = { maxTotalBitrate: "8M" };

const recipeFor = (device, values) =>
  recipeOf(planFor(FILM, device, { ...BASE, ...values }, { lean: true }), settingsFrom({ ...BASE, ...values }));

test.each([
  [{ keepSubtitles: "fra" }, true],
  [{ allowQualityLoss: true }, true],
  [{ keepAudio: "eng,deu,fra" }, true],
  [{ keepAudio: "eng" }, false],
  [{ maxTotalBitrate: "7.5M" }, false],
  [{ videoQuality: "480p" }, false],
  [{ container: "mkv" }, false],
])("with %j, a version still serves: %s", (values, serves) => {
  expect(stillServes(recipeFor("chromecast_3rd_gen"), recipeFor("chromecast_3rd_gen", values))).toBe(serves);
});

test.each([
  [1.5, true],
  [0.9, true],
  [0.5, false],
])("with the same limits of the user's and %s times the rate, a version still serves: %s", (factor, serves) => {
  const made = recipeFor("chromecast_3rd_gen");
  expect(stillServes(made, { ...made, rates: made.rates.map((rate) => rate * factor) })).toBe(serves);
});

const ENDINGS = [".en.srt", ".German.srt", ".de.idx", ".de.sub", ".srt", ".nfo", "-thumb.jpg", ".en.dts"];

test.each([
  [{}, true, ENDINGS.slice(0, -1)],
  [{ keepSubtitles: "deu" }, false, [".German.srt", ".de.idx", ".de.sub", ".srt"]],
  [{ keepSubtitles: "none" }, true, [".nfo", "-thumb.jpg"]],
])("with %j (in a mirror: %s), a version takes %j along", (values, isMirror, taken) => {
  expect(wantedCompanions(ENDINGS, settingsFrom(values), isMirror)).toEqual(taken);
});

test("a folder's own files are told from a film's, and a taken ending is numbered", () => {
  const names = ["poster.jpg", "season01-poster.jpg", "tvshow.nfo", "Film.nfo", "holiday.jpg"];
  expect(names.filter(isFolderCompanion)).toEqual(names.slice(0, 3));
  expect(freeEnding(".EN.srt", [".en.srt", ".2.en.srt"])).toBe(".3.EN.srt");
});
