import { PlayfitError } from "../../base/errors.ts";
import { decodeCodePage, guessCodePage } from "../../base/text/code-pages.ts";
import { decodeUnicode, decodeUnicodeLoosely, unicodeEncodingOf } from "../../base/text/unicode.ts";

export type Decoded = { text: string; encoding?: string; notes: string[] };

/** Names in everyday use that are not among TextDecoder's labels. */
const ALIASES = new Map(
  Object.entries({ cp874: "windows-874", cp932: "shift_jis", cp936: "gbk", cp949: "euc-kr", cp950: "big5" }),
);

/** The standard name of an encoding as a user might type it. UTF-16 and UTF-32 show in the bytes and need none. */
export function encodingNamed(typed: string): string {
  const name = typed.trim().toLowerCase();
  if (/^utf[-_]?(16|32)[-_]?([lb]e)?$/.test(name)) return "utf-8";
  const label = name.replace(/^(?:windows|win|cp)?[-_ ]?(\d{3,4})$/, "cp$1").replace(/^latin[-_]/, "latin");
  for (const candidate of [ALIASES.get(label) ?? label, label.replace(/[_ ]/g, "-")]) {
    try {
      const decoder: object = new TextDecoder(candidate);
      if ("encoding" in decoder) return String(decoder.encoding);
    } catch {
      // The next spelling may be known.
    }
  }
  throw new PlayfitError(
    "usage",
    `"${typed}" is not a known text encoding; use a name such as utf-8, windows-1251, iso-8859-2, shift_jis or gbk.`,
  );
}

/** Unicode is recognised with certainty, so `given` only replaces the guess at a code page. */
export function decodeSubtitleFile(bytes: Uint8Array, language?: string, given?: string): Decoded {
  const unicode = decodeUnicode(bytes);
  // ISO-2022-JP uses seven bits, so it passes for UTF-8.
  if (unicode?.includes("\x1b$B")) return fromCodePage(bytes, "iso-2022-jp", false);
  if (unicode !== undefined) {
    const overruled = given && given !== "utf-8" && /\P{ASCII}/u.test(unicode);
    return { text: unicode, notes: overruled ? [`The file is Unicode, so it was not read as ${given}.`] : [] };
  }

  const loose = decodeUnicodeLoosely(bytes);
  if (given === "utf-8" || unicodeEncodingOf(bytes) !== "utf-8") return { text: loose, notes: [] };
  const unmarked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
  if (isMostlyUtf8(loose)) return fromMixedLines(unmarked, language, given);
  return fromCodePage(unmarked, given ?? guessCodePage(unmarked, language), !given);
}

function fromCodePage(bytes: Uint8Array, encoding: string, guessed: boolean): Decoded {
  const notes = guessed ? [`The file is not Unicode, and was read as ${encoding}, its likeliest encoding.`] : [];
  return { text: decodeCodePage(bytes, encoding), encoding, notes };
}

/** Text in a code page forms valid UTF-8 sequences only now and then. */
function isMostlyUtf8(loose: string): boolean {
  let balance = 0;
  for (let at = 0; at < loose.length; at++) {
    const code = loose.charCodeAt(at);
    if (code >= 0x80) balance += code === 0xfffd ? -2 : 1;
  }
  return balance >= 0 && /\P{ASCII}/u.test(loose);
}

/** UTF-8 that was cut short or damaged, or into which lines in a code page were pasted. */
function fromMixedLines(bytes: Uint8Array, language?: string, given?: string): Decoded {
  const lines = decodeUnicodeLoosely(bytes).split("\n");
  const isForeign = (line: string): boolean => line.includes("\ufffd") && !/[^\p{ASCII}\ufffd]/u.test(line);
  const foreign = new Uint8Array(bytes.length);
  let start = 0;
  let length = 0;
  for (const line of lines) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    if (isForeign(line)) {
      foreign.set(bytes.subarray(start, end), length);
      length += end - start;
    }
    start = end;
  }
  if (length === 0) return { text: lines.join("\n"), notes: [] };

  const encoding = given ?? guessCodePage(foreign.subarray(0, length), language);
  const decoded = decodeCodePage(foreign.subarray(0, length), encoding).split("\n").reverse();
  const text = lines.map((line) => (isForeign(line) ? (decoded.pop() ?? line) : line)).join("\n");
  return { text, encoding, notes: [`Some lines are not UTF-8 like the rest, and were read as ${encoding}.`] };
}
