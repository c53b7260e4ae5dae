import { expect, test } from "vitest";
import { readSubtitles } from "../../shared/media/subtitles/read.ts";
import { srt, utf8 } from "./fixtures.ts";

const fileWith = (hex) => Buffer.from(srt(Buffer.from(hex, "hex").toString("latin1")), "latin1");

test.each([
  ["windows-1252", "Où est passé le garçon ?", "4ff9206573742070617373e9206c6520676172e76f6e203f"],
  ["windows-1252", "Non è così, però.", "4e6f6e20e820636f73ec2c20706572f22e"],
  ["windows-1252", "¿Qué pasó, señor?", "bf5175e920706173f32c207365f16f723f"],
  ["windows-1252", "It’s fine… really.", "497492732066696e6585207265616c6c792e"],
  ["windows-1252", "Jeg er på vej, søster.", "4a65672065722070e52076656a2c2073f8737465722e"],
  ["windows-1250", "Už to víš, že přijde?", "559e20746f2076ed9a2c209e652070f8696a64653f"],
  ["windows-1250", "Cześć, jak się masz?", "437a659ce62c206a616b207369ea206d61737a3f"],
  ["windows-1250", "Ő az első, gyönyörű.", "d520617a20656c73f52c206779f66e79f672fb2e"],
  ["iso-8859-2", "Proszę, usiądź na środku.", "50726f737aea2c20757369b164bc206e6120b6726f646b752e"],
  ["windows-1251", "Привет, как дела?", "cff0e8e2e5f22c20eae0ea20e4e5ebe03f"],
  ["koi8-r", "Привет, как дела?", "f0d2c9d7c5d42c20cbc1cb20c4c5ccc13f"],
  ["iso-8859-5", "Привет, как дела?", "bfe0d8d2d5e22c20dad0da20d4d5dbd03f"],
  ["windows-1253", "Τι κάνεις σήμερα;", "d4e920eadcede5e9f220f3deece5f1e13b"],
  ["windows-1254", "Nasılsın, arkadaşım?", "4e6173fd6c73fd6e2c2061726b616461fefd6d3f"],
  ["windows-1255", "מה שלומך היום?", "eee420f9ece5eeea20e4e9e5ed3f"],
  ["windows-1256", "كيف حالك اليوم؟", "dfeddd20cdc7e1df20c7e1ede6e3bf"],
  ["windows-1257", "Aš tavęs nesuprantu, ačiū.", "41f020746176e673206e6573757072616e74752c2061e869fb2e"],
  ["windows-874", "สวัสดีครับ ไปไหนมา", "cac7d1cab4d5a4c3d1ba20e4bbe4cbb9c1d2"],
  ["shift_jis", "おはよう、元気？", "82a882cd82e682a481418cb38b438148"],
  ["euc-jp", "おはよう、元気？", "a4aaa4cfa4e8a4a6a1a2b8b5b5a4a1a9"],
  ["gb18030", "你好，我们走吧。", "c4e3bac3a3acced2c3c7d7dfb0c9a1a3"],
  ["big5", "你好，我們走吧。", "a741a66ea141a7daadcca8aba761a143"],
  ["euc-kr", "안녕하세요, 똠방각하.", "bec8b3e7c7cfbcbcbfe42c208c63b9e6b0a2c7cf2e"],
])("a single cue in %s is detected: %s", (encoding, text, hex) => {
  expect(readSubtitles(fileWith(hex))).toMatchObject({
    encoding,
    cues: [{ text }],
    warnings: [expect.stringContaining(encoding)],
  });
});

test.each([
  [{ language: "ita" }, "6be86b", "kèk"],
  [{ language: "ces" }, "6be86b", "kčk"],
  [{ language: "eng" }, "cff0e8e2e5f22c20eae0ea20e4e5ebe03f", "Привет, как дела?"],
  [{ encoding: "CP1251" }, "6be86b", "kиk"],
  [{ encoding: "Latin-1" }, "8092", "€’"],
  [{ encoding: "cp932" }, "82a0", "あ"],
  [{ encoding: "windows-1251" }, "c3a9", "é"],
  [{}, "a2eaeff52c20e4e5ed20e5dfede1e920e5e4fe2e", "Άκου, δεν είναι εδώ."],
  [{}, "1b244224221b2842", "あ"],
])("with %j the bytes %s are %s", (options, hex, text) => {
  expect(readSubtitles(fileWith(hex), options).cues[0].text).toBe(text);
});

const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character: string) => character.codePointAt(0)).buffer);

test.each([
  ["UTF-8", utf8],
  ["UTF-16 LE", (text) => Buffer.from(text, "utf16le")],
  ["UTF-16 BE", (text) => Buffer.from(text, "utf16le").swap16()],
  ["UTF-32 LE", utf32],
  ["UTF-32 BE", (text) => utf32(text).swap32()],
])("%s is read with or without a mark, and when cut short", (_, encode) => {
  const expected = { format: "srt", cues: [{ start: 1, end: 2, text: "Ça 日本 😀" }], warnings: [] };
  for (const opening of ["", "\ufeff", "字幕\n\n"]) {
    const file = opening + srt("Ça 日本 😀");
    expect(readSubtitles(encode(file))).toEqual(expected);
    expect(readSubtitles(encode(`${file}é`).subarray(0, -1))).toEqual(expected);
  }
});

test("a line in a code page does not spoil a UTF-8 file", () => {
  const { cues, warnings } = readSubtitles(Buffer.concat([utf8(srt("Привет")), Buffer.from("Un café\n", "latin1")]));
  expect(cues[0].text).toBe("Привет\nUn café");
  expect(warnings).toEqual([expect.stringContaining("Some lines")]);
});

test("damaged characters are reported", () => {
  expect(readSubtitles(fileWith("d09fd180d0b8ffd0b2")).warnings).toEqual([expect.stringContaining("damaged")]);
});
