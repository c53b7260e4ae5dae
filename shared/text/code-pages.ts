import { analyse } from "chardet";
import { decodeUnicode } from "./unicode.ts";

const CODE_PAGES: [string[], string[]][] = [
  [
    ["eng", "fra", "deu", "spa", "ita", "por", "nld", "swe", "dan", "nor", "nob", "fin", "isl", "cat"],
    ["windows-1252"],
  ],
  [
    ["ces", "pol", "hun", "slk", "slv", "hrv", "bos", "ron", "sqi"],
    ["windows-1250", "iso-8859-2"],
  ],
  [
    ["rus", "ukr", "bul", "bel", "mkd"],
    ["windows-1251", "koi8-r", "iso-8859-5"],
  ],
  [["ell"], ["windows-1253"]],
  [["tur"], ["windows-1254"]],
  [["heb"], ["windows-1255"]],
  [["ara", "fas"], ["windows-1256"]],
  [["lit", "lav", "est"], ["windows-1257"]],
  [["tha"], ["windows-874"]],
  [["jpn"], ["shift_jis", "euc-jp"]],
  [["kor"], ["euc-kr"]],
  [["zho"], ["gb18030", "big5"]],
];

/** Each Windows code page holds all the letters of the ISO set that it extends. */
const SUPERSETS: Record<string, string> = {
  "iso-8859-1": "windows-1252",
  "iso-8859-8": "windows-1255",
  "iso-8859-9": "windows-1254",
};

// Some Node releases decode Windows-1252 as Latin-1, which has control codes in place of these.
const WINDOWS_1252_EXTRAS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Unicode where the bytes are that; otherwise the likeliest code page, among those of the language if it is known. */
export function detectEncoding(bytes: Uint8Array, languageCode?: string): string | undefined {
  if (decodeUnicode(bytes) !== undefined) return undefined;
  const usual = CODE_PAGES.find(([languages]) => languages.includes(languageCode ?? ""))?.[1];
  const guesses = analyse(bytes)
    .map(({ name }) => SUPERSETS[name.toLowerCase()] ?? name.toLowerCase())
    .filter((name) => !/^(utf|ascii|iso-2022)/.test(name));
  return (usual ? (guesses.find((name) => usual.includes(name)) ?? usual[0]) : guesses[0]) ?? "windows-1252";
}

export function decodeCodePage(bytes: Uint8Array, encoding: string): string {
  const text = new TextDecoder(encoding).decode(bytes);
  if (encoding !== "windows-1252") return text;
  return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252_EXTRAS.charAt(control.charCodeAt(0) - 0x80));
}
