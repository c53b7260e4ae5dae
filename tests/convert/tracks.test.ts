import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { codesOf, sandbox } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { cuesOf, ffmpeg, film, identify, mkvmerge, probe, srt, TWO_CUES } from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";

const languages = async (path) => (await probe(path)).audio.map((audio) => audio.tags.language);

/** A film with these subtitle files added by mkvmerge, each with its options. */
async function withSubtitles(box, tracks, options) {
  await film(box.path("base.mkv"), options);
  const args = tracks.flatMap(([flags, text = TWO_CUES, extension = "srt"], at) => {
    writeFileSync(box.path(`${at}.${extension}`), text);
    return [flags, [box.path(`${at}.${extension}`)]];
  });
  await mkvmerge("-o", [box.path("in.mkv"), box.path("base.mkv")], ...args);
}

describe("languages", () => {
  test.each([
    ["mis, zxx and und stay", ["mis", "mis", "zxx", "und", "fre"], "eng", ["mis", "mis", "zxx", undefined], []],
    ["the last track stays", ["spa"], "eng", ["spa"], ["audio-kept"]],
    [
      "nothing goes while the original is unknown",
      ["jpn", "eng"],
      ":org:eng",
      ["jpn", "eng"],
      ["original-language-unknown"],
    ],
  ])("%s", async (_, spoken, rules, kept, warnings) => {
    const box = sandbox();
    await film(box.path("in.mkv"), { audio: spoken.map((language) => ({ language })) });
    const result = await box.succeed(`convert in.mkv out.mkv --device any --keep-audio ${rules}`);
    expect([await languages(box.path("out.mkv")), codesOf(result.warnings)]).toEqual([kept, warnings]);
  });

  test("tracks are reordered and given defaults, once", async () => {
    const box = sandbox();
    const tracks = ["eng", "fre", "ger"].map((language) => ({ language }));
    await film(box.path("in.mkv"), { audio: tracks, subtitles: tracks });
    const command =
      "convert --in-place in.mkv --device any --keep-audio German,en --keep-subtitles :fra --reorder --set-default-audio deu --set-default-subs fr";
    await box.succeed(command);
    const made = await probe(box.path("in.mkv"));
    expect(
      [...made.audio, ...made.subtitles].map((track) => `${track.tags.language}${track.disposition.default}`),
    ).toEqual(["ger1", "eng0", "fre1"]);
    expect((await box.succeed(command)).status).toBe("skipped");
  });

  oneIn(2).each(["roku_ultra", "chromecast"])(
    "a limit of one track does not take the surround on a second run for %s",
    async (device) => {
      const box = sandbox();
      await film(box.path("in.mkv"), { audio: [{ language: "eng", layout: "5.1" }, { language: "eng" }] });
      const command = `convert --in-place . --device ${device} --keep-audio :eng+1`;
      const { output } = await box.succeed(command);
      expect((await box.succeed(command)).status).toBe("skipped");
      expect((await probe(output)).audio.map((audio) => audio.channels)).toEqual([2, 6]);
    },
  );

  test("pt-BR is told from pt-PT, and survives in Matroska, in MP4 and in a sidecar's name", async () => {
    const box = sandbox();
    await withSubtitles(box, [["--language 0:pt-PT"], ["--language 0:pt-BR", TWO_CUES.replace("Hi", "Oi")]]);
    await box.succeed("convert in.mkv out.mkv --device any --keep-subtitles pt-BR");
    const { tracks, warnings } = await identify(box.path("out.mkv"));
    expect([tracks.slice(2), warnings]).toMatchObject([
      [{ properties: { language: "por", language_ietf: "pt-BR" } }],
      [],
    ]);
    expect(await cuesOf(box.path("out.mkv"))).toContain("Oi");

    await box.succeed("convert in.mkv both.mp4 --device apple_tv");
    const { sidecars } = await box.succeed("convert both.mp4 cast.mp4 --device chromecast --keep-subtitles pt-BR");
    expect(sidecars).toEqual([box.path("cast.pt-BR.srt")]);
  });

  test("a two-letter code reaches MP4 as three letters, with the track's name", async () => {
    const box = sandbox();
    await film(box.path("in.mkv"), { audio: [{ language: "de", title: "Kinofassung = 1 & 'mehr'" }] });
    await box.succeed("convert in.mkv out.mp4 --device apple_tv");
    expect((await probe(box.path("out.mp4"))).audio[0].tags).toMatchObject({
      language: "deu",
      handler_name: "Kinofassung = 1 & 'mehr'",
    });
  });
});

describe("subtitles", () => {
  oneIn(2).each(["out.mkv --device any --title name", "out.mp4 --device apple_tv"])(
    "a forced track stays forced and none becomes default in %s",
    async (target) => {
      const box = sandbox();
      await withSubtitles(box, [
        ["--default-track-flag 0:no"],
        ["--default-track-flag 0:no --forced-display-flag 0:yes"],
      ]);
      const { output } = await box.succeed(`convert in.mkv ${target}`);
      expect(
        (await probe(output)).subtitles.map(({ disposition }) => [disposition.default, disposition.forced]),
      ).toEqual([
        [0, 0],
        [0, 1],
      ]);
    },
  );

  test("a cue after a pause of 40 minutes keeps its time in MP4", async () => {
    const box = sandbox();
    const text = srt(["00:00:01,000", "00:00:02,000", "Early"], ["00:41:00,000", "00:41:02,000", "Late"]);
    await film(box.path("in.mkv"), { size: "64x48", rate: 1, seconds: 2470, audio: [], subtitles: [{ text }] });
    await box.succeed("convert in.mkv out.mp4 --device apple_tv");
    expect(await cuesOf(box.path("out.mp4"))).toContain("00:41:00,000 --> 00:41:02,000\nLate");
  });

  test("overlapping cues all reach MP4", async () => {
    const box = sandbox();
    const text = srt(
      ["00:00:00,100", "00:00:01,500", "Sign"],
      ["00:00:00,100", "00:00:00,800", "Twin"],
      ["00:00:00,500", "00:00:01,000", "Speech"],
      ["00:00:01,600", "00:00:01,900", "End"],
    );
    await film(box.path("in.mkv"), { audio: [], subtitles: [{ text }] });
    await box.succeed("convert in.mkv out.mp4 --device apple_tv");
    expect((await cuesOf(box.path("out.mp4"))).replaceAll("\r", "")).toBe(
      srt(
        ["00:00:00,100", "00:00:00,500", "Sign\nTwin"],
        ["00:00:00,500", "00:00:00,800", "Sign\nTwin\nSpeech"],
        ["00:00:00,800", "00:00:01,000", "Sign\nSpeech"],
        ["00:00:01,000", "00:00:01,500", "Sign"],
        ["00:00:01,600", "00:00:01,900", "End"],
      ),
    );
  });

  test("ASS becomes its words: no drawings, no doubled layers, and a track of drawings alone is no failure", async () => {
    const box = sandbox();
    const ass = (...texts) =>
      `[Script Info]\nScriptType: v4.00+\n\n[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text\n${texts.map((text, layer) => `Dialogue: ${layer},0:00:00.20,0:00:01.00,Default,,0,0,0,,${text}\n`).join("")}`;
    const drawing = "{\\p1}m 0 0 l 9 9";
    const subtitles = [
      { text: ass(drawing, "{\\bord4}Well, {\\i1}no\\Nway", "Well, {\\i1}no\\Nway") },
      { text: ass(drawing) },
    ];
    await film(box.path("in.mkv"), { audio: [], subtitles });
    const { sidecars } = await box.succeed("convert in.mkv cast.mp4 --device chromecast");
    const plain = sidecars.filter((path) => path.endsWith(".srt"));
    expect(plain.map((path) => readFileSync(path, "utf8").replaceAll("\r", ""))).toEqual([
      srt(["00:00:00,200", "00:00:01,000", "Well, <i>no\nway</i>"]),
    ]);
    await box.succeed("convert in.mkv roku.mkv --device roku");
    await box.succeed("convert in.mkv apple.mp4 --device apple_tv");
  });

  oneIn(2).each(["apple_tv", "chromecast"])("WebVTT with a STYLE block keeps its cues for %s", async (device) => {
    const box = sandbox();
    const vtt =
      "WEBVTT\n\nSTYLE\n::cue { color: red }\n\n00:00.200 --> 00:01.000\n<v Ann>Fish &amp; <i>chips</i>\n\n00:01.200 --> 00:01.800\nTwo\n";
    await withSubtitles(box, [["--language 0:en", vtt, "vtt"]]);
    const { sidecars } = await box.succeed(`convert in.mkv out.mp4 --device ${device}`);
    expect(await cuesOf(sidecars[0] ?? box.path("out.mp4"))).toMatch(
      /00:00:00,2\d\d --> .*\nFish & <i>chips<\/i>[\s\S]*Two/,
    );
  });

  oneIn(2).each(["apple_tv", "chromecast"])("a Latin-1 track keeps its accented cues for %s", async (device) => {
    const box = sandbox();
    const text = Buffer.from(TWO_CUES.replace("Hi", "Déjà vu, garçon\x85"), "latin1");
    await film(box.path("in.mkv"), { subtitles: [{ text, language: "fre" }] });
    const { sidecars, warnings } = await box.succeed(`convert in.mkv out.mp4 --device ${device}`);
    expect(await cuesOf(sidecars[0] ?? box.path("out.mp4"))).toMatch(/Déjà vu, garçon…[\s\S]*Bye/);
    expect(codesOf(warnings)).toEqual(["subtitle-recoded"]);
  });

  oneIn(2).each(["apple_tv", "chromecast"])(
    "words in angle brackets stay, and a cue of tags alone is no failure, for %s",
    async (device) => {
      const box = sandbox();
      const text = TWO_CUES.replace("Hi", "<Narrator> Hi <in French>").replace("Bye", "<i></i>");
      await film(box.path("in.mkv"), {
        audio: [{ title: "Commentary by Kyle Chandler" }, { title: "Audio" }],
        subtitles: [{ text }],
      });
      const { sidecars, output } = await box.succeed(`convert in.mkv out.mp4 --device ${device}`);
      expect(readFileSync(sidecars[0] ?? output, "latin1")).toContain("<Narrator> Hi <in French>");
    },
  );

  test("sidecars never overwrite a file, and are not written twice", async () => {
    const box = sandbox();
    await film(box.path("in.mkv"), { subtitles: [{ language: "eng" }, { language: "ger", flags: "forced" }] });
    writeFileSync(box.path("out.en.srt"), "mine");
    await box.succeed("convert in.mkv out.mp4 --device chromecast");
    await box.succeed("convert in.mkv out.mp4 --device chromecast --overwrite");
    expect(box.files()).toEqual(["in.mkv", "out.2.en.srt", "out.de.forced.srt", "out.en.srt", "out.mp4"]);
    expect(readFileSync(box.path("out.en.srt"), "utf8")).toBe("mine");
    expect(readFileSync(box.path("out.2.en.srt"), "utf8")).toMatch(/Hi[\s\S]*Bye/);
  });
});

describe("chapters and attachments", () => {
  async function decorated(box) {
    await film(box.path("base.mkv"), {
      subtitles: [{ codec: "ass" }],
      more: "-metadata title=Old -metadata comment=Rip",
    });
    await ffmpeg("-f lavfi -i color=red:s=64x64 -frames:v 1", [box.path("cover.jpg")]);
    writeFileSync(box.path("face.ttf"), "not really a font");
    writeFileSync(
      box.path("chapters.txt"),
      "CHAPTER01=00:00:00.000\nCHAPTER01NAME=One\nCHAPTER02=00:00:01.000\nCHAPTER02NAME=Two\n",
    );
    await mkvmerge(
      "-o",
      [box.path("in.mkv"), box.path("base.mkv"), "--chapters", box.path("chapters.txt")],
      "--attachment-mime-type image/jpeg --attach-file",
      [box.path("cover.jpg")],
      "--attachment-mime-type font/ttf --attach-file",
      [box.path("face.ttf")],
    );
  }
  const chapterNames = async (path) => (await probe(path)).chapters.map((chapter) => chapter.tags.title);

  test("Matroska keeps fonts and the cover as attachments", async () => {
    const box = sandbox();
    await decorated(box);
    await box.succeed("convert in.mkv out.mkv --device any --title clear");
    const { attachments, tracks } = await identify(box.path("out.mkv"));
    expect(attachments.map((each) => each.file_name).sort()).toEqual(["cover.jpg", "face.ttf"]);
    expect(tracks.map((track) => track.codec)).toEqual([expect.stringContaining("H.264"), "AC-3", "SubStationAlpha"]);
    expect(await chapterNames(box.path("out.mkv"))).toEqual(["One", "Two"]);
    expect(Object.keys((await probe(box.path("out.mkv"))).format.tags).join()).not.toMatch(/title|comment/i);
  });

  test("MP4 keeps the chapters and the cover, saves the styling beside it, and goes back to Matroska", async () => {
    const box = sandbox();
    await decorated(box);
    const { losses, sidecars } = await box.succeed("convert in.mkv Film.mp4 --device apple_tv --title name");
    expect(losses.filter(({ kind }) => kind !== "metadata")).toEqual([]);
    expect(sidecars).toEqual([expect.stringMatching(/\.ass$/), box.path("Film.fonts.mks")]);
    expect((await probe(box.path("Film.mp4"))).format.tags).toMatchObject({ title: "Film", comment: "Rip" });
    await box.succeed("convert Film.mp4 back.mkv --device any");
    expect(await chapterNames(box.path("back.mkv"))).toEqual(["One", "Two"]);
    expect((await identify(box.path("back.mkv"))).attachments).toHaveLength(1);
  });
});

describeWithSamples("picture subtitles that MP4 cannot hold", () => {
  oneIn(3).each([
    ["av/h264-ac3-pgs.mkv", "out.en.sup", "hdmv_pgs_subtitle"],
    ["av/h264-ac3-vobsub.mkv", "out.en.mks", "dvd_subtitle"],
    ["av/mpeg2-dvb-subtitle.ts", "out.mks", "dvb_subtitle"],
  ])("from %s are saved as %s", async (name, sidecar, codec) => {
    const box = sandbox();
    await box.succeed(["convert", samplePath("media", name), "out.mp4", "--device", "apple_tv"]);
    const { subtitles, frames } = await probe(box.path(sidecar), "-show_frames");
    expect(subtitles[0].codec_name).toBe(codec);
    expect(frames[0].num_rects).toBeGreaterThan(0);
  });
});

test("streams are dropped and made the default by number, but never in place", async () => {
  const box = sandbox();
  const languages = [{ language: "eng", flags: "default" }, { language: "ger" }, { language: "fre" }];
  await film(box.path("in.mkv"), { audio: languages, subtitles: languages });
  await box.succeed("convert in.mkv out.mkv --device any --drop-streams 2,4 --default-streams 3,5");
  const { audio, subtitles } = await probe(box.path("out.mkv"));
  const told = (tracks) =>
    Object.fromEntries(tracks.map(({ tags, disposition }) => [tags.language, disposition.default]));
  expect([told(audio), told(subtitles)]).toEqual([
    { eng: 0, fre: 1 },
    { ger: 1, fre: 0 },
  ]);
  for (const [args, code, message] of [
    ["in.mkv new.mkv --drop-streams 0", 1, /Stream 0 is no audio or subtitle/],
    ["in.mkv new.mkv --default-streams one", 2, /--default-streams/],
    ["--in-place in.mkv --drop-streams 2", 2, /need an OUTPUT/],
  ]) {
    expect(await box.run(`convert ${args} --device any`)).toMatchObject({
      code,
      stderr: expect.stringMatching(message),
    });
  }
  expect(box.files()).toEqual(["in.mkv", "out.mkv"]);
});
