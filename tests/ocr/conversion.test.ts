import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { pgs, stripes } from "../support/bitmaps.ts";
import { codesOf, expectCleanFailure, sandbox } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { cuesIn, DIALOGUE, textsIn, writeSup } from "../support/drawn-text.ts";
import { cuesOf, film, mkvmerge, probe, sha, streamHash } from "../support/films.ts";

const BLANK = pgs([{ time: 1, objects: [{ ...stripes(1), pixels: new Uint8Array(64 * 16) }] }, { time: 2 }]);

/** A film with a PGS track whose last cue may be forced. */
async function bluRay({ language = "en", blank = false, audio = "aac", forced = false } = {}) {
  const box = sandbox();
  const [base, sup] = [box.path("base.mkv"), box.path("in.sup")];
  await film(base, { seconds: 9, size: "64x48", audio: [{ codec: audio }] });
  if (blank) writeFileSync(sup, BLANK);
  else await writeSup(sup, DIALOGUE, { change: (at) => ({ forced: forced && at === 3 }) });
  await mkvmerge("-o", [box.path("in.mkv"), base, "--language", `0:${language}`, sup]);
  for (const path of [base, sup]) rmSync(path);
  return { ...box, original: sha(box.path("in.mkv")), pictures: await streamHash(box.path("in.mkv"), "s") };
}
const embeddedTexts = async (path) => cuesIn(await cuesOf(path)).map((cue) => cue.text);

thorough("in Matroska the text joins the pictures and takes their default flag, once", async () => {
  const box = await bluRay({ language: "und" });
  const command = "convert --in-place in.mkv --device roku --keep-subtitles de";
  const { action, streams } = await box.succeed(command);
  expect([action, streams.slice(2).map((stream) => stream.action)]).toEqual(["remux", ["ocr", "copy"]]);
  expect((await probe(box.path("in.mkv"))).subtitles).toMatchObject([
    { codec_name: "subrip", disposition: { default: 1 }, tags: { language: "eng" } },
    { codec_name: "hdmv_pgs_subtitle", disposition: { default: 0 }, tags: { language: "eng" } },
  ]);
  expect([await embeddedTexts(box.path("in.mkv")), await streamHash(box.path("in.mkv"), "s:1")]).toEqual([
    DIALOGUE,
    box.pictures,
  ]);
  expect((await box.succeed(command)).status).toBe("skipped");
});

oneIn(2).each(["aac", "ac3"])(
  "for Cast, with %s sound, text and pictures lie beside the film and outlive the trash",
  async (audio) => {
    const box = await bluRay({ audio, forced: true });
    await box.succeed("convert --in-place in.mkv --device chromecast --ocr-split-forced --trash-days 0");
    expect(box.files()).toEqual(["in.en.forced.srt", "in.en.srt", "in.en.sup", "in.mp4"]);
    expect([textsIn(box.path("in.en.srt")), textsIn(box.path("in.en.forced.srt"))]).toEqual([
      DIALOGUE,
      DIALOGUE.slice(3),
    ]);
    await box.succeed("ocr in.en.sup -o again.srt");
    expect(readFileSync(box.path("again.srt"), "utf8")).toBe(readFileSync(box.path("in.en.srt"), "utf8"));
  },
);

test("MP4 embeds the text, downgraded from ASS, with a sidecar on request, and undo takes it all back", async () => {
  const box = await bluRay();
  const { warnings } = await box.succeed(
    "convert --in-place in.mkv --device apple_tv --ocr-format ass --ocr-write-srt-sidecar",
  );
  expect([codesOf(warnings), box.visibleFiles()]).toEqual([["ocr-format"], ["in.en.srt", "in.en.sup", "in.mp4"]]);
  expect(await embeddedTexts(box.path("in.mp4"))).toEqual(DIALOGUE);
  await box.succeed("undo in.mp4");
  expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], box.original]);
});

oneIn(2).each([
  ["shield@jellyfin", ["hdmv_pgs_subtitle"]],
  ["shield@jellyfin --sub-mode force", ["subrip", "hdmv_pgs_subtitle"]],
  ["any --sub-mode force --ocr-format ass", ["ass", "hdmv_pgs_subtitle"]],
  ["roku --sub-mode skip", ["hdmv_pgs_subtitle"]],
])("--device %s gives %j", async (flags, codecs) => {
  const box = await bluRay();
  await box.succeed(`convert in.mkv out.mkv --device ${flags}`);
  expect((await probe(box.path("out.mkv"))).subtitles.map((track) => track.codec_name)).toEqual(codecs);
});

oneIn(3).each([
  [{ blank: true }, "roku", "skipped", ["in.mkv"]],
  [{ blank: true }, "apple_tv", "done", ["in.en.sup", "in.mp4"]],
  [{ blank: true, audio: "ac3" }, "chromecast", "done", ["in.en.sup", "in.mp4"]],
  [{ language: "ru" }, "roku", "skipped", ["in.mkv"]],
  [{ language: "it" }, "roku", "skipped", ["in.mkv"]],
])(
  "a track that cannot be read (%j) for %s keeps its pictures, or fails the job on request",
  async (track, device, status, files) => {
    const box = await bluRay(track);
    const command = `convert --in-place in.mkv --device ${device}`;
    expectCleanFailure(
      await box.run(`${command} --subtitle-failure-policy fail`),
      /Subtitle stream 2.*(blank|nonsense|languages add it)/,
    );
    expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], box.original]);
    const result = await box.succeed(command);
    expect([result.status, codesOf(result.warnings), box.visibleFiles()]).toEqual([
      status,
      expect.arrayContaining(["ocr-failed"]),
      files,
    ]);
  },
);
