import { Command } from "commander";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withMuxOptions } from "../../agent/cli/mux-options.ts";
import { readChapterFile } from "../../shared/convert/mux/chapter-files.ts";
import { chooseCuts, findCuts } from "../../shared/convert/mux/cuts.ts";
import { commandWords, withFlag } from "../../shared/convert/mux/flags.ts";
import { parseAspect, parseDelay, parseSplit, parseUid } from "../../shared/convert/mux/notation.ts";
import { planMux, writtenTracks } from "../../shared/convert/mux/plan.ts";
import {
  emptyMuxSettings,
  muxSettingsText,
  parseMuxSettings,
  withoutInput,
} from "../../shared/convert/mux/settings.ts";
import { NO_FLAGS } from "../../shared/media/info/media-info.ts";

test.each([
  ["700M", { by: "size", bytes: 700 * 1024 ** 2 }],
  ["100000k", { by: "size", bytes: 102_400_000 }],
  ["size:1.5 GB", { by: "size", bytes: 1.5 * 1024 ** 3 }],
  ["4096", { by: "size", bytes: 4096 }],
  ["01:20:00", { by: "time", seconds: 4800 }],
  ["1800S", { by: "time", seconds: 1800 }],
  ["duration:20:00.5", { by: "time", seconds: 1200.5 }],
])("splitting at %s means %o", (typed, split) => {
  expect(parseSplit(typed)).toEqual(split);
});

test.each([
  ...["0", "0s", "-5M", "7T", "01:61:00", "1:2", "size:5s", "duration:700M"].map((typed) => [typed, parseSplit]),
  ...["41da", "g".repeat(32), "0".repeat(32), "0x41 ".repeat(17), `0x${"41".repeat(16)}`].map((typed) => [
    typed,
    parseUid,
  ]),
  ...["", "soon", "1e3", "99999999999"].map((typed) => [typed, parseDelay]),
  ...["16:0", "wide", "0", "1:100"].map((typed) => [typed, parseAspect]),
])('"%s" is refused by name', (typed, parse) => {
  expect(() => parse(typed)).toThrow(`"${typed}" is not `);
});

const XML = `<?xml version="1.0"?><!-- <ChapterAtom> --><Chapters><EditionEntry>
  <ChapterAtom><ChapterTimeStart>00:00:00.000000000</ChapterTimeStart><ChapterDisplay><ChapterString>Été &amp; co</ChapterString></ChapterDisplay></ChapterAtom>
  <ChapterAtom><ChapterTimeStart>00:00:30.000</ChapterTimeStart><ChapterFlagHidden>1</ChapterFlagHidden></ChapterAtom>
  <ChapterAtom><ChapterTimeStart>00:01:02.500000000</ChapterTimeStart><ChapterDisplay><ChapterString>a=b</ChapterString></ChapterDisplay></ChapterAtom>
</EditionEntry><EditionEntry><ChapterAtom><ChapterTimeStart>00:09:00.000</ChapterTimeStart></ChapterAtom></EditionEntry></Chapters>`;

test.each([
  "CHAPTER01=00:00:00.000\nCHAPTER01NAME=Été & co\nchapter02=00:01:02.500\nchapter02name=a=b\n",
  XML,
  ";FFMETADATA1\ntitle=Film\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\ntitle=Été & co\n[CHAPTER]\nSTART=62500000000\ntitle=a\\=b\n",
  "0:00 - Été & co\n\n00:01:02.5 a=b",
])("chapter file %# reads alike in each encoding and with each line end", (text) => {
  const windows = text.replaceAll("\n", "\r\n");
  const saved = [
    Buffer.from(text),
    Buffer.from(`\ufeff${windows}`),
    Buffer.from(`\ufeff${windows}`, "utf16le"),
    Buffer.from(text.replaceAll("\n", "\r"), "latin1"),
  ];
  for (const bytes of saved) {
    expect(readChapterFile(bytes, "c")).toEqual([
      { start: 0, title: "Été & co" },
      { start: 62.5, title: "a=b" },
    ]);
  }
});

const stream = (type, codec, index, flags = {}) => ({
  type,
  codec,
  index,
  flags: { ...NO_FLAGS, ...flags },
  channels: 2,
  width: 4,
  height: 3,
  rotation: 0,
  transfer: "sdr",
});
const input = (...streams) => ({
  isText: false,
  chapters: [],
  media: { container: "mkv", size: 1e6, duration: 100, start: 0, chapters: 0, streams },
});
const INPUTS = [
  input(stream("video", "h264", 0), stream("audio", "ac3", 1, { default: true }), stream("subtitle", "subrip", 2)),
  input(stream("audio", "aac", 0, { default: true })),
];

/** Through the real command line's parser. */
function settingsOf(words) {
  const command = new Command().argument("[inputs...]").exitOverride();
  const flags = withMuxOptions(command);
  command.parse(words, { from: "user" });
  return flags.reduce((settings, [name, value]) => withFlag(settings, name, value), {
    ...emptyMuxSettings(),
    inputs: command.args,
  });
}
const planOf = (line) => planMux(settingsOf(`a b -o out.mkv ${line}`.trim().split(" ")), INPUTS);

test.each([
  ["", "0:0* 0:1* 1:0 0:2"],
  ["--default 1:0 --default 2", "0:0* 0:1 1:0* 0:2*"],
  ["--default 0:1=no", "0:0* 0:1 1:0* 0:2"],
  ["--default 0:1=no --drop 1:0", "0:0* 0:1 0:2"],
  ["--default 0:1=no --drop 1:0 -o out.mp4", "0:0* 0:1* 0:2"],
  ["--order 2,1:0 --drop 1", "0:2 1:0* 0:0*"],
])("with %s the tracks and their defaults are %s", (line, tracks) => {
  const written = writtenTracks(planOf(line).tracks);
  expect(written.map(({ id, output }) => id + (output.flags.default ? "*" : "")).join(" ")).toBe(tracks);
});

test.each([
  ["--drop 0:9", /no track 0:9; the inputs have 0:0, 0:1, 0:2, 1:0/],
  ["--language 1=Germn", /Track 0:1: Unknown language "Germn". Did you mean "german"/],
  ["--language de", /--language: "de" is not a track and a value/],
  ["--aspect 1=4:3", /Only a picture/],
  ["--charset 1=latin1", /Only subtitle files/],
  ["--charset 2=klingon", /"klingon" is not a known text encoding/],
  ["--description x", /put it after an --attach/],
  ["--attach a.ttf --mime-type font", /"font" is not a MIME type/],
  ["-o out.avi", /cannot write "out.avi"/],
])("%s is a usage error", (line, message) => {
  expect(() => planOf(line)).toThrow(message);
});

test.each([
  ["--drop 0,1,1:0", /no picture and no sound/],
  ["--delay 1=-300s", /cut off all of track 0:1/],
  ["-o out.mp4 --attach a.ttf", /MP4 cannot hold the attachment "a.ttf"/],
  ["-o out.mp4 --split 10s --link", /MP4 files cannot be linked/],
  ["--split 700", /over 999 parts/],
])("%s is refused", (line, message) => {
  expect(planOf(line).refusals).toEqual([expect.stringMatching(message)]);
});

const dolby = (profile, compatibility) => ({ codec: "hevc", dolbyVision: { profile, compatibility } });

test.each([
  ["avi", "mkv", { reordersFrames: true }, [/B-frames of track 0:0/]],
  ["avi", "mkv", { reordersFrames: false }, []],
  ["mkv", "mp4", dolby(7, 6), [/track 0:0 may play as HDR10/]],
  ["mkv", "mkv", dolby(7, 6), []],
  ["mkv", "mp4", dolby(5, 0), [/needs the tag dvh1/]],
  ["mp4", "mkv", dolby(5, 0), []],
])("from %s to %s with an old ffmpeg, the plan for the picture %j says %s", (container, to, picture, said) => {
  const film = input({ ...stream("video", "h264", 0), ...picture });
  const { warnings, refusals } = planMux({ ...emptyMuxSettings(), output: `out.${to}` }, [
    { ...film, media: { ...film.media, container }, lacksDvh1: true },
  ]);
  expect([...warnings.map(({ message }) => message), ...refusals]).toEqual(
    said.map((each) => expect.stringMatching(each)),
  );
});

test("removing an input keeps the options of the others", () => {
  const settings = withoutInput(settingsOf("a b c --drop 0:1,1:0 --name 2:0=C --order 2:0,1:0,0:0".split(" ")), 1);
  expect(settings).toMatchObject({ inputs: ["a", "c"], order: ["1:0", "0:0"] });
  expect(settings.tracks).toEqual({ "0:1": { enabled: false }, "1:0": { name: "C" } });
});

test("any settings survive being saved, and being written as a command", () => {
  const text = fc.oneof(fc.string(), fc.constantFrom("--title", "-o", "a=b", "é \n'"));
  const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true });
  const id = fc.constantFrom("0:0", "0:1", "12:3");
  const options = some({
    language: text,
    name: text,
    default: fc.boolean(),
    forced: fc.boolean(),
    delay: fc.integer({ min: -9999, max: 9999 }),
    aspect: text,
    charset: text,
  });
  const track = fc.oneof(
    fc.constant({ enabled: false }),
    options.filter((each) => Object.keys(each).length > 0),
  );
  const attachment = some({ mimeType: text, description: text, firstOnly: fc.constant(true) }).map((each) => ({
    ...each,
    path: "-a b",
  }));
  const chapter = fc.record({ start: fc.nat(9e7).map((ms) => ms / 1000), title: text.map((each) => each.trim()) });
  const anySettings = some({
    tracks: fc.dictionary(id, track),
    order: fc.array(id),
    title: text,
    chapters: fc.array(chapter),
    attachments: fc.array(attachment),
    split: text,
    link: fc.constant(true),
    previousUid: text,
    nextUid: text,
  });
  fc.assert(
    fc.property(anySettings, (each) => {
      const settings = { ...emptyMuxSettings(), inputs: ["a b.mkv", "c"], output: "-o.mkv", ...each };
      expect(parseMuxSettings(muxSettingsText(settings), "saved")).toEqual(settings);
      expect(settingsOf(commandWords(settings).slice(2))).toEqual(settings);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("a part by size is never over it, unless it is a single group of pictures", () => {
  const groups = fc.array(fc.array(fc.tuple(fc.nat(5000), fc.nat(900)), { minLength: 3, maxLength: 9 }), {
    minLength: 1,
    maxLength: 30,
  });
  fc.assert(
    fc.property(groups, fc.integer({ min: 1000, max: 90_000 }), (sizes, bytes) => {
      const packets = sizes
        .flatMap((group) => group.map(([picture, sound], at) => ({ picture, sound, key: at === 0 })))
        .flatMap(({ picture, sound, key }, at) => [
          { stream: 0, time: at * 0.13, size: picture, key },
          { stream: 1, time: at * 0.13 + 0.11, size: sound, key: true },
        ]);
      const finder = findCuts(0, 0);
      packets.forEach(finder.onPacket);
      const times = [
        0,
        ...chooseCuts(finder.places(), { by: "size", bytes }, () => 100).map(({ time }) => time),
        Infinity,
      ];
      for (const [at, to] of times.slice(1).entries()) {
        const part = packets.filter(({ time }) => time >= times[at] && time < to);
        expect(part[0]).toMatchObject({ stream: 0, key: true });
        const isSingle = part.filter(({ stream, key }) => stream === 0 && key).length === 1;
        expect(part.reduce((sum, { size }) => sum + size, 100)).toBeLessThanOrEqual(isSingle ? Infinity : bytes);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
