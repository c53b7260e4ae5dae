// Node's own decoder lacks 8822 Korean syllables and part of GBK, and some releases read Windows-1252 as Latin-1.
import { TextDecoder } from "@exodus/bytes/encoding-browser.js";
import { analyse } from "chardet";
import { ALPHABETS } from "./alphabets.ts";
import { commonWordScore, plausibility } from "./plausibility.ts";
import { decodeUnicode } from "./unicode.ts";

/** chardet hardly tells an ISO set from the Windows code page for the same languages, so they share its confidence. */
const WINDOWS_EQUIVALENTS: Record<string, string> = {
  "iso-8859-1": "windows-1252",
  "iso-8859-2": "windows-1250",
  "iso-8859-7": "windows-1253",
  "iso-8859-8": "windows-1255",
  "iso-8859-9": "windows-1254",
};

const SAMPLED_BYTES = 3000;
const CONTEXT_BYTES = 80;

/** In the units of `plausibility`: enough to settle a short or close case, and no more. */
const BONUS = { language: 12, fullConfidence: 4, western: 1.5, lessUsedEncoding: -1.5 };

/** Nothing where the bytes are Unicode; otherwise the likeliest code page. */
export function detectEncoding(bytes: Uint8Array, languageCode?: string): string | undefined {
  return decodeUnicode(bytes) === undefined ? guessCodePage(bytes, languageCode) : undefined;
}

/** The language is a hint that the text can outweigh, because tracks and files are often labelled wrongly. */
export function guessCodePage(bytes: Uint8Array, languageCode?: string): string {
  const sample = dialogueSample(bytes);
  const confidences = new Map(
    analyse(sample)
      .reverse()
      .map(({ name, confidence }) => [WINDOWS_EQUIVALENTS[name.toLowerCase()] ?? name.toLowerCase(), confidence / 100]),
  );
  let best = { encoding: "windows-1252", score: -Infinity };
  for (const encoding of new Set(ALPHABETS.flatMap(({ encodings }) => encodings))) {
    const text = new TextDecoder(encoding).decode(sample);
    const words = new Set(text.toLowerCase().split(/[^\p{L}\p{M}]/u));
    for (const alphabet of ALPHABETS.filter(({ encodings }) => encodings.includes(encoding))) {
      const score =
        plausibility(text, alphabet) +
        commonWordScore(words, alphabet) +
        (confidences.get(WINDOWS_EQUIVALENTS[encoding] ?? encoding) ?? 0) * BONUS.fullConfidence +
        (alphabet.languages.includes(languageCode ?? "") ? BONUS.language : 0) +
        (encoding === "windows-1252" ? BONUS.western : 0) +
        (encoding === alphabet.encodings[0] ? 0 : BONUS.lessUsedEncoding);
      if (score > best.score) best = { encoding, score };
    }
  }
  return best.encoding;
}

export function decodeCodePage(bytes: Uint8Array, encoding: string): string {
  const text = new TextDecoder(encoding).decode(bytes);
  // Vietnamese tone marks are stored apart from their letters, which many players cannot draw.
  return encoding === "windows-1258" ? text.normalize() : text;
}

/** The lines that have bytes outside ASCII. Time lines, numbers and headers say nothing of the code page. */
function dialogueSample(bytes: Uint8Array): Uint8Array {
  const sample: number[] = [];
  const endsLine = (at: number): boolean => [0x0a, 0x0d, undefined].includes(bytes[at]);
  let taken = 0;
  for (let at = 0; at < bytes.length && sample.length < SAMPLED_BYTES; at++) {
    if ((bytes[at] ?? 0) < 0x80) continue;
    let start = at;
    while (start > Math.max(taken, at - CONTEXT_BYTES) && !endsLine(start - 1)) start--;
    // Text without line ends is cut after a stretch of ASCII, where no character can be split.
    for (let lastHigh = at; !endsLine(at) && at - lastHigh < CONTEXT_BYTES && at - start < SAMPLED_BYTES; at++) {
      if ((bytes[at] ?? 0) >= 0x80) lastHigh = at;
    }
    sample.push(...bytes.subarray(start, at), 0x20);
    taken = at;
  }
  return Uint8Array.from(sample);
}
