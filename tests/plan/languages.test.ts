import { expect, test } from "vitest";
import { languageTag, parseLanguage } from "../../shared/base/languages/language.ts";
import { parseTrackRules } from "../../shared/base/languages/track-rules.ts";
import { audio, media, ofType, planFor, subtitle, video, warningCodes } from "../support/media.ts";

test.each([
  ["de ger deu German GERMAN", "de"],
  ["pt-BR pt_br pob por-BR", "pt-BR"],
  ["zh-hant chi-Hant", "zh-Hant"],
  ["iw heb", "he"],
  ["tl tgl fil Tagalog Filipino", "fil"],
  ["yue Cantonese", "yue"],
])("%s are all %s", (spellings, tag) => {
  for (const spelling of spellings.split(" ")) expect(languageTag(parseLanguage(spelling))).toBe(tag);
});

test.each([
  [":eng+fd2", { with: ["forced", "default"], without: [], limit: 2 }],
  [":pt-BR-f", { language: { code: "por", region: "BR" }, without: ["forced"] }],
  ["es-419+1", { language: { code: "spa", region: "419" }, limit: 1 }],
  [":any-d=Sign, Song", { language: "any", without: ["default"], name: "sign, song" }],
  ["Portuguese (Brazil)", { language: { code: "por", region: "BR" } }],
])("the rule %s", (text, rule) => expect(parseTrackRules(text)).toMatchObject([rule]));

test.each([
  ["englsh", /Did you mean "english"/],
  [":eng+x", /not a track rule/],
  ["egn", /Unknown language/],
])("the rule %s is refused", (text, message) => expect(() => parseTrackRules(text)).toThrow(message));

/** "eng+default=Name" describes a track. */
function track(make, text) {
  const [head, title] = text.split("=");
  const [language, ...flags] = head.split("+");
  return make({ language: language === "und" ? undefined : language, flags, title });
}
const fileWith = (sounds, texts = "") =>
  media("mkv", [
    video(),
    ...sounds.split(" ").map((text) => track((more) => audio("aac", 2, more), text)),
    ...texts
      .split(" ")
      .filter(Boolean)
      .map((text) => track((more) => subtitle("subrip", more), text)),
  ]);
const keptOf = (planned, type, first) =>
  ofType(planned, type)
    .filter((s) => s.output)
    .map((s) => s.source.index - first);

test.each([
  ["eng ger fre", { keepAudio: "de,English" }, [0, 1], []],
  ["pt-PT pt-BR por", { keepAudio: "pt-BR" }, [1, 2], []],
  ["nob nno swe", { keepAudio: "nor" }, [0, 1], []],
  ["eng und mis zxx fre", { keepAudio: ":eng" }, [0, 1, 2, 3], []],
  ["eng und und", { keepAudio: ":eng:und+1" }, [0, 1], []],
  ["eng eng eng", { keepAudio: ":eng+2" }, [0, 1], []],
  ["eng+default eng fre+default", { keepAudio: ":eng:any+d1" }, [0, 1], []],
  ["jpn eng fre+default", { keepAudio: ":org:any+d1", originalLanguage: "Japanese" }, [0, 2], []],
  ["eng=Main eng=Other", { keepAudio: ":eng=main" }, [0], []],
  ["eng+default eng", { keepAudio: ":eng-d:eng" }, [0, 1], []],
  ["spa", { keepAudio: "eng" }, [0], ["audio-kept"]],
  ["spa fre+default", { keepAudio: "eng" }, [0, 1], ["audio-kept", "audio-kept"]],
  ["jpn eng=Commentary", { keepAudio: "eng" }, [0, 1], ["audio-kept"]],
  ["eng+commentary fre eng", { keepAudio: ":eng+1" }, [2], []],
  ["eng=[AD] eng+default", { keepAudio: ":eng+1" }, [1], []],
  ["eng+default=AD eng fre", { keepAudio: ":any+d" }, [0, 1], ["audio-kept"]],
  ["eng=Score fre", { keepAudio: "eng" }, [0, 1], ["audio-kept"]],
  ["fil tgl eng", { keepAudio: "tl" }, [0, 1], []],
  ["jpn eng=Commentary fre", { keepAudio: ":org:eng" }, [0, 1, 2], ["original-language-unknown"]],
  ["eng ger fre", { keepAudio: ":fre:eng", reorder: true }, [2, 0], []],
])("of the audio %s, %j keeps %j", (sounds, values, kept, warnings) => {
  const planned = planFor(fileWith(sounds), "any", values);
  expect([keptOf(planned, "audio", 1), warningCodes(planned)]).toEqual([kept, warnings]);
});

test.each([
  ["eng fre fre+forced", undefined, [0, 1, 2]],
  ["eng fre fre+forced ger+forced", "eng", [0, 2]],
  ["eng eng eng+forced", ":eng+1", [0, 2]],
  ["eng eng=Forced", ":eng-f", [0]],
  ["eng spa+forced ita+forced ger+forced", ":eng+1:any+f2", [0, 1, 2]],
  ["eng+default eng+forced eng", ":eng+fd", [0, 1]],
  ["eng fre+forced und", "none", []],
  ["eng+forced eng", ":eng+1:any+f", [0, 1]],
  ["eng=S&S eng=SDH eng", ":eng+1:any+f", [0, 2]],
  ["eng=Commentary eng=SDH", ":eng+1", [1]],
  ["eng+default=Signs eng", ":eng+d", [0, 1]],
  ["eng eng+forced", ":eng+f", [1]],
])("beside French audio, of the subtitles %s, %s keeps %j", (texts, keepSubtitles, kept) => {
  expect(keptOf(planFor(fileWith("fre", texts), "any", { keepSubtitles }), "subtitle", 2)).toEqual(kept);
});

test("striptracks' codes count in file order, and keep only the default sound where none is wanted", () => {
  const values = { keepAudio: "ger", keepSubtitles: ":eng+1" };
  const planned = planFor(fileWith("spa fre+default", "eng=Signs eng"), "any", values, { literalTracks: true });
  expect([keptOf(planned, "audio", 1), keptOf(planned, "subtitle", 3)]).toEqual([[1], [0]]);
});

test("a default rule makes its first match the only default, and no match only warns", () => {
  const file = fileWith("eng+default ger", "eng+default ger ger+forced");
  const defaults = (values) =>
    planFor(file, "any", values)
      .result.streams.filter((s) => s.flags.default)
      .map((s) => s.index);
  expect(defaults({ setDefaultAudio: ":fre:ger", setDefaultSubtitles: ":ger+f" })).toEqual([2, 5]);
  expect(defaults({ setDefaultSubtitles: ":ger+fd" })).toEqual([1, 3]);
  expect(warningCodes(planFor(file, "any", { setDefaultAudio: ":fre" }))).toEqual(["no-default-match"]);
});
