import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sandbox } from "../support/cli.ts";
import { cuesIn } from "../support/drawn-text.ts";
import { ffmpeg, film, mkvmerge, srt } from "../support/films.ts";

const CUES = [
  ["00:00:00,100", "00:00:00,500", "He said {softly} go", "He said {softly} go"],
  ["00:00:00,500", "00:00:00,900", "<Radio> If a <b and c> d", "<Radio> If a <b and c> d"],
  ["00:00:01,000", "00:00:01,300", "Open C:\\new\\Names \\ now", "Open C:\\new\\Names \\ now"],
  [
    "00:00:01,400",
    "00:00:01,900",
    '{\\an8}<font color="red">😀 Zoë</font> <i>went</i>\nhome',
    "😀 Zoë <i>went</i>\nhome",
  ],
];

test("brackets and backslashes go into MP4's text and out again word for word, and tags stay tags", async () => {
  const box = sandbox();
  await film(box.path("base.mkv"), { seconds: 2, size: "64x48", audio: [] });
  writeFileSync(box.path("in.srt"), srt(...CUES.map((cue) => cue.slice(0, 3))));
  await mkvmerge("-o", [box.path("in.mkv"), box.path("base.mkv"), box.path("in.srt")]);
  await box.succeed("convert in.mkv out.mp4 --device iphone");
  await ffmpeg(["-i", box.path("out.mp4")], "-map 0:s -c copy -f data", [box.path("samples")]);
  const samples = readFileSync(box.path("samples"));
  for (const cue of CUES) {
    const text = Buffer.from(cue[3].replace(/<\/?i>/g, ""));
    expect(samples.includes(Buffer.from([0, text.length, ...text])), cue[3]).toBe(true);
  }
  await box.succeed("mux out.mp4 -o back.mkv");
  await ffmpeg(["-i", box.path("back.mkv")], "-map 0:s -c copy", [box.path("back.srt")]);
  expect(cuesIn(readFileSync(box.path("back.srt"), "utf8"))).toEqual(
    CUES.map(([start, end, , text]) => ({ time: `${start} --> ${end}`, text })),
  );
});
