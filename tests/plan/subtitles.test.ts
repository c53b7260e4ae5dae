import { expect, test } from "vitest";
import { audio, font, media, ofType, planFor, subtitle, video, warningCodes } from "../support/media.ts";

test.each([
  ["subrip", "apple_tv", "convert", "mov_text", []],
  ["subrip", "chromecast", "extract", "subrip", []],
  ["subrip", "apple_tv,chromecast", "extract", "subrip", []],
  ["subrip", "roku@plex", "copy", "subrip", []],
  ["ass", "roku@plex", "convert", "subrip", []],
  ["ass", "apple_tv@infuse", "copy", "ass", []],
  ["ass", "chrome@jellyfin", "extract", "ass", []],
  ["hdmv_pgs_subtitle", "shield@jellyfin", "copy", "hdmv_pgs_subtitle", []],
  ["hdmv_pgs_subtitle", "roku", "copy", "hdmv_pgs_subtitle", ["bitmap-subtitle"]],
  ["hdmv_pgs_subtitle", "apple_tv", "extract", "hdmv_pgs_subtitle", ["bitmap-subtitle"]],
])("%s for %s: %s as %s", (codec, devices, action, to, warnings) => {
  const planned = planFor(media("mkv", [video(), audio(), subtitle(codec)]), devices, { subMode: "skip" });
  expect(planned.streams[2]).toMatchObject({ action, output: { codec: to } });
  expect(warningCodes(planned)).toEqual(warnings);
});

test.each([
  ["roku", [], [], "ocr copy"],
  ["apple_tv", [], [], "ocr extract"],
  ["shield@jellyfin", [], [], "copy"],
  ["roku", [{ language: "en" }], [], "copy"],
  ["roku", [{ language: "en", title: "Commentary" }], [], "ocr copy"],
  ["roku", [], [".2.en.sdh.srt"], "copy"],
  ["roku", [{ language: "ger" }, { language: "eng", flags: ["forced"] }], [".en.sup", ".fr.srt"], "ocr copy"],
])(
  "English pictures for %s, beside the texts %j and the files %j, give %s",
  (devices, texts, takenSidecars, actions) => {
    const tracks = [
      subtitle("hdmv_pgs_subtitle", { language: "eng" }),
      ...texts.map((more) => subtitle("subrip", more)),
    ];
    const { streams } = planFor(media("mkv", [video(), audio(), ...tracks]), devices, {}, { takenSidecars });
    expect(
      streams
        .filter(({ source }) => source.index === 2)
        .map(({ action }) => action)
        .join(" "),
    ).toBe(actions);
  },
);

test("sidecars are named as Plex and Jellyfin read them, around the names that are taken", () => {
  const tracks = [
    { language: "ger" },
    { language: "eng" },
    { language: "eng", flags: ["forced"] },
    { language: "eng", title: "English SDH" },
    { language: "eng" },
    { language: "fre", title: "Commentaire" },
    { language: "pt-BR" },
    {},
  ].map((more) => subtitle("subrip", more));
  const planned = planFor(
    media("mkv", [video(), audio(), ...tracks]),
    "chromecast",
    {},
    { takenSidecars: [".de.srt"] },
  );
  expect(ofType(planned, "subtitle").map((stream) => stream.sidecar)).toEqual([
    ".2.de.srt",
    ".en.srt",
    ".en.forced.srt",
    ".en.sdh.srt",
    ".2.en.srt",
    ".fr.commentary.srt",
    ".pt-BR.srt",
    ".srt",
  ]);
});

const pictures = (more) => subtitle("hdmv_pgs_subtitle", { language: "eng", cues: 900, ...more });
const text = (more) => subtitle("subrip", { language: "eng", cues: 900, ...more });

test.each([
  ["are read beside a full text", [pictures({ forcedCues: 9 }), text()], {}, [".en.forced.srt"]],
  [
    "once for a language",
    [pictures({ forcedCues: 9 }), pictures({ forcedCues: 9 }), text(), text()],
    {},
    [".en.forced.srt"],
  ],
  ["not beside a forced text", [pictures({ forcedCues: 9 }), text(), text({ cues: 9 })], {}, []],
  ["not where all are marked", [pictures({ forcedCues: 900 }), text()], {}, []],
  ["not against a rule", [pictures({ forcedCues: 9 }), text()], { keepSubtitles: "eng-f" }, []],
])("forced cues inside pictures %s", (_, tracks, values, sidecars) => {
  const planned = planFor(media("mkv", [video(), audio(), ...tracks]), "roku", values);
  expect(planned.streams.flatMap(({ sidecar }) => sidecar ?? [])).toEqual(sidecars);
  expect(planFor(planned.result, "roku", values, { takenSidecars: sidecars }).action).toBe("none");
});

test("a found flag or language is written with other work, and is no reason for any", () => {
  const file = media(
    "mkv",
    [video(), audio(), text({ cues: 9 }), text({ language: undefined, detectedLanguage: "en" })],
    { title: "Old" },
  );
  expect(planFor(file, "any").action).toBe("none");
  const written = planFor(file, "any", { title: "clear" }).result.streams.slice(2);
  expect(written.map(({ language, flags }) => `${language} ${flags.forced}`)).toEqual(["eng true", "en false"]);
});

test("subtitles beyond a device's stream limit become sidecars", () => {
  const planned = planFor(media("mkv", [video(), audio(), ...Array(31).fill(subtitle())]), "samsung");
  expect(planned.result.streams).toHaveLength(32);
  expect(planned.streams.at(-1).action).toBe("extract");
});

test("the plan says what the container has no place for", () => {
  const file = media("mkv", [video(), audio("aac", 2, { title: "Main", flags: ["commentary"] }), font()], {
    chapters: 3,
  });
  const messages = (container) =>
    planFor(file, "any", {}, { container })
      .warnings.map((warning) => warning.message)
      .join("\n");
  expect(messages("mp4")).toBe("The attachment (a.ttf) is dropped");
  expect(messages("ts")).toMatch(/3 chapters\n.*track names\n.*commentary flag/);
});
