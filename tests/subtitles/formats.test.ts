import { describe, expect, test } from "vitest";
import { LARGEST_SUBTITLE_FILE, looksLikeTextSubtitles, readSubtitles } from "../../shared/media/subtitles/read.ts";
import { failureOf, read, rows, SMALL_FILES, srt, utf8 } from "./fixtures.ts";

const ONE = "00:00:01,000 --> 00:00:02,000";
const TWO = "00:00:03,000 --> 00:00:04,000";
const texts = ({ cues }) => cues.map(({ text }) => text);

describe("SRT", () => {
  test.each([
    ["00:00:01.5 --> 00:00:02.25", 1.5, 2.25],
    ["0:0:1 --> 0:0:2", 1, 2],
    ["00:01,000-->00:02,000", 1, 2],
    ["00:00:01:500 -> 00:00:02:500", 1.5, 2.5],
    ["00: 00: 01,000 - -> 00: 00: 02,000", 1, 2],
    ["00:00:01,000 --> 00:00:01,1000", 1, 2],
    [`${ONE} X1:40 X2:600 Y1:20 Y2:50`, 1, 2],
    ["-00:00:01,000 --> 00:00:02,000", 0, 2],
    ["100:00:00,000 --> 100:00:01,000", 360000, 360001],
  ])("the time line %s", (line, start, end) => {
    expect(rows(read(`1\n${line}\nHi\n`))).toEqual([[start, end, "Hi"]]);
  });

  test.each([
    ["no numbers", `${ONE}\nA\n\n${TWO}\nB`, ["A", "B"]],
    ["no blank lines", `1\n${ONE}\nA\n2\n${TWO}\nB`, ["A", "B"]],
    ["CR line ends", `1\r${ONE}\rA\r\r2\r${TWO}\rB`, ["A", "B"]],
    ["doubled line ends", `1\n\n${ONE}\n\nA\n\n\n\n2\n\n${TWO}\n\nB`, ["A", "B"]],
    ["a blank line in a cue", `1\n${ONE}\nA\n\nB\n\n2\n${TWO}\nC`, ["A\nB", "C"]],
    ["numbers as dialogue", `1\n${ONE}\n2\n\n2\n${TWO}\n3\n`, ["2", "3"]],
    ["an empty cue", `1\n${ONE}\n\n2\n${TWO}\nB`, ["B"]],
    ["a title, and cues out of order", `My film\n\n2\n${TWO}\nB\n\n1\n${ONE}\nA`, ["A", "B"]],
  ])("a file with %s", (_, file, expected) => {
    expect(texts(read(file))).toEqual(expected);
    expect(read(file).warnings).toEqual([]);
  });

  test.each([
    ['<font color="red">A</font>', "A"],
    ["<I>A< /i > B", "<i>A</i> B"],
    ["<i>A<b>B</i>C", "<i>A<b>B</b></i><b>C</b>"],
    ["\x1b[32mA\x1b[0m\0", "A"],
    ["A</b><br>B", "A\nB"],
    ["{\\an7\\i1}A", "{\\an8}<i>A</i>"],
  ])("the markup %j", (written, text) => expect(texts(read(srt(written)))).toEqual([text]));

  test.each(["2<3, 5>1", "<I am late>", "<sighs>", "{braces}", "A --> B", "10:30 -> 11:00", "C:\\New\\home"])(
    "%s is dialogue",
    (text) => expect(texts(read(srt(text)))).toEqual([text]),
  );

  test("cues without times are counted, and their text joins no other cue", () => {
    const result = read(`1\n${ONE}\nA\n\n2\nB\n\n3\n00:00:05,000 -->\nC\n\n4\n00:00:0`);
    expect(texts(result)).toEqual(["A"]);
    expect(result.warnings).toEqual(["Left out 3 cues with missing or broken times."]);
  });
});

test.each([
  ["", "<v Al><c.red>A</c> <00:01.500><i.loud>B</i>", "A <i>B</i>"],
  ["", "1 &lt; 2 &amp;amp; &#233;", "1 < 2 &amp; é"],
  ["", "&Ccaron;&QUOT;It&#146;s&HELLIP; &#1; &#xd800; &none;", 'Č"It’s… &#1; &#xd800; &none;'],
  ["", "<ruby>漢<rt>kan</ruby>", "漢(kan)"],
  ["", " \nA", "A"],
  ["line:0", "A", "{\\an8}A"],
  ["align:left line:10%,start", "A", "{\\an8}A"],
  ["line:90%", "A", "A"],
  ["line:-1", "A", "A"],
])("WebVTT with the settings '%s' and the text %j", (settings, written, text) => {
  const blocks = [
    "WEBVTT",
    "STYLE\n::cue { color: red }",
    "REGION\nid:a",
    `intro\n00:01.000 --> 00:02.000 ${settings}\n${written}`,
    "NOTE bye",
  ];
  expect(read(blocks.join("\n\n"))).toEqual({ format: "vtt", cues: [{ start: 1, end: 2, text }], warnings: [] });
});

test.each([
  ["V4+", "Plain", "A, B\\NC{note}", "A, B\nC"],
  ["V4+", "Slanted", "A {\\i0}B {\\r}C", "<i>A</i> B <i>C</i>"],
  ["V4+", "Plain", "{\\rSlanted\\blur2\\bord1}A", "<i>A</i>"],
  ["V4+", "Seven", "A", "{\\an8}A"],
  ["V4+", "Seven", "{\\an2}A", "A"],
  ["V4+", "Six", "A", "A"],
  ["V4", "Six", "A", "{\\an8}A"],
  ["V4+", "Plain", "{\\pos(5,10)}A", "{\\an8}A"],
  ["V4+", "Missing", "{\\p1}m 0 0 l 9 9{\\p0}A", "A"],
])("%s style %s with %s", (version, style, written, text) => {
  const file = `[Script Info]\nPlayResY: 100\n[${version} Styles]\nFormat: Name, Alignment, Italic
Style: Plain,2,0\nStyle: Slanted,2,-1\nStyle: Seven,7,0\nStyle: Six,6,0\n[Fonts]\nfontname: a.ttf\n[!!!:0]
[Events]\nFormat: Style, End, Start, Text\nComment: Plain,0:00:02.00,0:00:01.00,No
Dialogue: ${style},0:00:02.00,0:00:01.00,${written}`;
  expect(rows(read(file))).toEqual([[1, 2, text]]);
});

test.each([
  ["{1}{1}25.000\n{25}{50}A", undefined, [1, 2, "A"]],
  ["{1}{1}25\n{25}{50}A", 50, [1, 2, "A"]],
  ["{25}{50}{y:i}A|B", 50, [0.5, 1, "<i>A</i>\nB"]],
  ["{25}{}{Y:b}{c:$00ff00}A|/B", 25, [1, 5, "<b>A\n<i>B</i></b>"]],
])("MicroDVD %j at the frame rate %s", (file, frameRate, row) => {
  expect(rows(read(file, { frameRate }))).toEqual([row]);
});

test.each([
  [undefined, [1, 2, "안녕"]],
  ["eng", [1, 3, "Hello &\nbye"]],
])("SAMI in two languages, asked for %s", (language, row) => {
  const result = read(
    `<sami><style>.KRCC { lang: ko-KR; } .ENCC { lang: en-US; }</style><body>
<sync start="1000"> <p class=KRCC>안녕 <p class=ENCC>Hello\n&amp;<br/>bye
<sync start=2000> <p class=KRCC>&nbsp\n<sync start=3000><p>&nbsp;</body></sami>`,
    { language },
  );
  expect(rows(result)).toEqual([row]);
  expect(result.warnings).toEqual([expect.stringContaining("2 languages")]);
});

test.each(
  [
    ["an empty file", utf8(""), {}, "unreadable", "empty"],
    ["a web page", utf8("<html>Not found</html>"), {}, "unreadable", "not SRT"],
    ["a header alone", utf8("WEBVTT\n"), {}, "unreadable", "no readable cue"],
    ["broken times alone", utf8("1\n00:00:01,000 -->\nA"), {}, "unreadable", "broken times"],
    ["frames without a rate", utf8("{25}{50}A"), {}, "unreadable", "--frame-rate"],
    ["an endless line", utf8(srt("a".repeat(2e6))), {}, "unreadable", "longer lines"],
    ["a frame rate of zero", utf8("{25}{50}A"), { frameRate: 0 }, "usage", "--frame-rate"],
    ["an unknown encoding", utf8(srt("A")), { encoding: "klingon" }, "usage", "klingon"],
    ["a huge file", new Uint8Array(LARGEST_SUBTITLE_FILE + 1), {}, "unreadable", "50 MB"],
  ].map(([name, bytes, options, code, cause]) => ({ name, bytes, options, code, cause })),
)("$name is refused", ({ bytes, options, code, cause }) => {
  expect(failureOf(() => readSubtitles(bytes, options))).toMatchObject({
    code,
    message: expect.stringContaining(cause),
  });
});

describe("looksLikeTextSubtitles", () => {
  test.each(Object.entries(SMALL_FILES))("accepts %s that is cut inside a character", (format, file) => {
    expect(read(file).format).toBe(format);
    expect(looksLikeTextSubtitles(utf8(`${file}é`).subarray(0, -1))).toBe(true);
    expect(looksLikeTextSubtitles(Buffer.from(file, "utf16le").subarray(0, -1))).toBe(true);
  });

  test.each([
    ["a VobSub index", "# VobSub index file, v7\nsize: 720x480\ntimestamp: 00:00:01:000, filepos: 000000000\n"],
    ["a VobSub stream", "\0\0\x01\xba\x44\0\x04\0\x04\x01"],
    ["PGS", "PG\0\0\0\x01\0\0\0\0\x16"],
    [
      "Matroska with an ASS track",
      `\x1a\x45\xdf\xa3\xa3\x42\x86\x81\x01\x42\xf7\x81\x01\x42\xf2\x81\x04\x42\xf3\x81\x08\n${SMALL_FILES.ass}`,
    ],
    ["nothing", ""],
  ])("rejects %s", (_, head) => expect(looksLikeTextSubtitles(Buffer.from(head, "latin1"))).toBe(false));
});
