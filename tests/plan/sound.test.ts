import { expect, test } from "vitest";
import { titleAfterEncoding } from "../../shared/media/info/track-names.ts";
import { audio, media, ofType, planFor, video, warningCodes } from "../support/media.ts";

const main = { flags: ["default"], language: "eng" };
const dts = audio("dts", 6, main);
const trueHd = audio("truehd", 8, main);
const twins = [audio("aac", 2, main), audio("ac3", 6, { language: "eng" })];

/** "source index:codec/channels", starred where it is the default. */
const tracksOf = (planned) =>
  ofType(planned, "audio")
    .filter(({ output }) => output)
    .map(({ source, output }) => `${source.index}:${output.codec}/${output.channels}${output.flags.default ? "*" : ""}`)
    .join(" ");

test.each([
  ["DTS gains stereo and becomes E-AC-3 in MP4", [dts], "chromecast_3rd_gen", {}, "1:aac/2* 1:eac3/6"],
  ["DTS stays as it is in MKV", [dts], "roku_ultra", {}, "1:aac/2* 1:dts/6"],
  ["AC-3 stays as it is in MP4", [audio("ac3", 6, main)], "chromecast_3rd_gen", {}, "1:aac/2* 1:ac3/6"],
  ["5.1 AAC gains stereo for Cast", [audio("aac", 6, main)], "chromecast_3rd_gen", {}, "1:aac/2* 1:aac/6"],
  ["surround is dropped on request", [dts], "common", { surround: "drop" }, "1:aac/2*"],
  [
    "surround that one device plays is not dropped",
    [audio("ac3", 6, main)],
    "apple_tv,chrome",
    { surround: "drop" },
    "1:aac/2* 1:ac3/6",
  ],
  ["decoded AC-3 needs nothing", [audio("ac3", 6, main)], "apple_tv", {}, "1:ac3/6*"],
  ["passthrough counts when named", [dts], "shield", { passthrough: "dts" }, "1:dts/6*"],
  ["another passthrough codec does not count", [dts], "shield", { passthrough: "truehd" }, "1:aac/2* 1:dts/6"],
  ["AC-3 that all take is the stand-in", [dts], "shield", { passthrough: "ac3" }, "1:ac3/6* 1:dts/6"],
  ["E-AC-3 that all take needs no stereo", [dts], "apple_tv", {}, "1:eac3/6*"],
  ["but Roku wants it", [trueHd], "roku_ultra", { passthrough: "eac3" }, "1:eac3/6* 1:aac/2 1:truehd/8"],
  [
    "a compatibility track stands in, whatever the main one is called",
    [
      audio("truehd", 8, { ...main, title: "Remix" }),
      audio("ac3", 6, { language: "eng", title: "Compatibility Track" }),
    ],
    "shield",
    { passthrough: "ac3" },
    "2:ac3/6* 1:truehd/8",
  ],
  ["surround that all play goes before stereo", twins, "apple_tv", {}, "2:ac3/6* 1:aac/2"],
  ["unless the user picks the stereo", twins, "apple_tv", { setDefaultAudio: ":eng+d" }, "1:aac/2* 2:ac3/6"],
  ["or the film needs no work", twins, "apple_tv@infuse", {}, "1:aac/2* 2:ac3/6"],
  ["a limit takes the better form", twins, "any", { keepAudio: ":eng+1" }, "2:ac3/6*"],
  ["with no wanted language, both forms stay", twins, "any", { keepAudio: "ger" }, "1:aac/2* 2:ac3/6"],
  ["nor does a default flag lose the surround", twins, "any", { keepAudio: ":ger:any+d" }, "1:aac/2* 2:ac3/6"],
  [
    "narration that is flagged with the rest does not start",
    [audio("aac", 2, { ...main, title: "English [AD]" }), audio("aac", 2, main)],
    "apple_tv",
    {},
    "2:aac/2* 1:aac/2",
  ],
  ["Roku wants stereo beside passthrough", [dts], "roku_ultra", { passthrough: "all" }, "1:dts/6* 1:aac/2"],
  ["lossy stereo that nothing plays is replaced", [audio("mp2", 2, main)], "roku_ultra", {}, "1:aac/2*"],
  ["lossless stereo stays beside its stand-in", [audio("truehd", 2, main)], "roku_ultra", {}, "1:aac/2* 1:truehd/2"],
  [
    "a playable twin moves up",
    [dts, audio("aac", 2, { language: "eng", title: "English Stereo" })],
    "roku_ultra",
    {},
    "2:aac/2* 1:dts/6",
  ],
  [
    "a commentary is no twin",
    [dts, audio("aac", 2, { language: "eng", title: "Commentary" })],
    "roku_ultra",
    {},
    "1:aac/2* 1:dts/6 2:aac/2",
  ],
  [
    "nor is a score",
    [dts, audio("aac", 2, { language: "eng", title: "Isolated score" })],
    "roku_ultra",
    {},
    "1:aac/2* 1:dts/6 2:aac/2",
  ],
  ["nor another language", [dts, audio("aac", 2, { language: "ger" })], "roku_ultra", {}, "1:aac/2* 1:dts/6 2:aac/2"],
  [
    "the best of a language is mixed down",
    [audio("ac3", 6, main), audio("truehd", 8, { language: "eng" })],
    "roku_ultra",
    {},
    "2:aac/2* 1:ac3/6 2:truehd/8",
  ],
  [
    "each language gets stereo",
    [audio("dts", 6, { language: "ger" }), dts],
    "roku_ultra",
    {},
    "2:aac/2* 1:aac/2 1:dts/6 2:dts/6",
  ],
  [
    "the default goes first for a browser",
    [audio("aac", 2, { language: "ger" }), audio("aac", 2, main)],
    "chrome",
    {},
    "2:aac/2* 1:aac/2",
  ],
  [
    "a cap re-encodes what is above it",
    [audio("aac", 2, { ...main, bitrate: 320e3 })],
    "any",
    { audioQuality: "128k" },
    "1:aac/2*",
  ],
])("%s", (_, tracks, devices, values, expected) => {
  expect(tracksOf(planFor(media("mkv", [video(), ...tracks]), devices, values))).toBe(expected);
});

test("lossless sound that becomes lossy, and 7.1 that becomes 5.1, are warned of", () => {
  const file = media("mkv", [video(), trueHd]);
  expect(warningCodes(planFor(file, "apple_tv"))).toEqual(["lossless-to-lossy", "channels-reduced"]);
  expect(warningCodes(planFor(file, "roku_ultra"))).toEqual([]);
});

test("a nameless second track stands in with a warning, and surround is never dropped on its word", () => {
  const file = media("mkv", [video(), dts, audio("aac", 2, { language: "eng" })]);
  expect(warningCodes(planFor(file, "roku_ultra"))).toEqual(["audio-assumed"]);
  expect(tracksOf(planFor(file, "roku_ultra", { surround: "drop" }))).toBe("1:aac/2* 2:aac/2");
});

test.each([
  ["alone", [audio()], "ja"],
  ["in two formats, beside a dub", [audio("dts", 6), audio(), audio("aac", 2, main)], "ja ja eng"],
  ["beside a track in that language", [audio(), audio("aac", 2, { language: "jpn" })], "- jpn"],
  ["twice", [audio(), audio()], "- -"],
  ["under another language's name", [audio("aac", 2, { title: "French dub" })], "-"],
])("untagged sound %s", (_, tracks, expected) => {
  const { result } = planFor(media("mkv", [video(), ...tracks]), "any", {
    tagOriginalAudio: true,
    originalLanguage: "Japanese",
  });
  expect(
    result.streams
      .slice(1)
      .map(({ language }) => language ?? "-")
      .join(" "),
  ).toBe(expected);
});

test("a track whose bitrate is unknown is not held against a cap", () => {
  expect(planFor(media("mkv", [video(), audio()]), "roku_ultra", { maxAudioBitrate: "64k" }).action).toBe("none");
});

test("audio that ffmpeg cannot read stops a rewrite", () => {
  const planned = planFor(media("mkv", [video(), audio(), audio("unknown", 0, { language: "fre" })]), "common");
  expect(planned.refusals[0].code).toBe("unreadable-track");
});

test.each([
  ["Director's cut", "aac", 2, "Director's cut"],
  ["English DTS-HD MA 5.1", "aac", 2, "English AAC stereo"],
  ["Surround 5.1", "eac3", 6, "Surround 5.1"],
  ["DTS 5.1 @ 1509 kbps", "eac3", 6, "E-AC-3 5.1"],
  ["DDP5.1", "aac", 2, "AAC stereo"],
])("the name %s, as %s with %i channels, is %s", (title, codec, channels, expected) => {
  expect(titleAfterEncoding(audio("dts", 6, { title }), codec, channels)).toBe(expected);
});
