import { languageName } from "../../shared/base/languages/language.ts";
import { formatCount } from "../../shared/base/text/units.ts";
import {
  DOUBTFUL_BELOW,
  leastCertain,
  type OcrResult,
  type OcrToken,
  readingLanguageName,
  textCueOf,
} from "../../shared/media/ocr/reading.ts";
import { styled, table } from "../base/log/terminal.ts";
import { shortPath } from "./report.ts";

type Doubt = {
  number: number;
  start: number;
  text: string;
  confidence: number;
  glyph?: number;
  glyphText?: string;
  /** Every glyph of the cue, for a mistake that is not in the least certain one. */
  glyphs: Pick<OcrToken, "glyph" | "text">[];
};

/** The published account of a reading. A text file that was only converted has none of these. */
export type OcrFindings = Partial<
  Pick<OcrResult, "language" | "languageDetected" | "readAs" | "engine" | "unread" | "glyphs" | "recognisedGlyphs">
> & {
  track?: number;
  /** One for each cue of the track, in order. */
  confidences?: number[];
  doubtful?: Doubt[];
};

export type OcrSummary = OcrFindings & { cues: number; warnings: string[]; encoding?: string };

const MOST_LISTED = 10;

export function ocrFindings(reading: (OcrResult & { track: number }) | undefined): OcrFindings {
  if (!reading) return {};
  const { cues, ...facts } = reading;
  const all = cues.map((cue, at): Doubt => {
    const { start, text, confidence } = textCueOf(cue);
    const token = leastCertain(cue);
    return {
      number: at + 1,
      start,
      text,
      confidence: Math.round(confidence * 100) / 100,
      glyph: token?.glyph,
      glyphText: token?.text,
      glyphs: cue.lines.flat().map((each) => ({ glyph: each.glyph, text: each.text })),
    };
  });
  return {
    ...facts,
    confidences: all.map(({ confidence }) => confidence),
    doubtful: all.filter(({ confidence }) => confidence < DOUBTFUL_BELOW),
  };
}

export function ocrView(paths: string[], findings: OcrSummary): string {
  const { cues, language, languageDetected, readAs, encoding, warnings, doubtful = [], unread = [] } = findings;
  const how = language
    ? `in ${readingLanguageName({ language })}${languageDetected ? " (detected)" : ""}`
    : encoding && `read as ${encoding}`;
  const worst = doubtful.toSorted((a, b) => a.confidence - b.confidence).slice(0, MOST_LISTED);
  const rows = worst.map(({ number, confidence, glyph, glyphText, text }) => [
    `${number}`,
    `${Math.round(confidence * 100)}%`,
    glyph === undefined ? "" : `${glyph}=${glyphText}`,
    text.replaceAll("\n", " / "),
  ]);
  const problems = [...warnings];
  if (readAs)
    problems.push(
      `The text does not tell its language, and was read as ${languageName({ code: readAs })}; give --language`,
    );
  if (unread[0])
    problems.push(`${formatCount(unread.length, "cue")} could not be read, the first because ${unread[0].why}`);
  return [
    styled(
      "green",
      `Wrote ${[formatCount(cues, "cue"), how].filter(Boolean).join(" ")} to ${paths.map(shortPath).join(" and ")}.`,
    ),
    ...problems.map((problem) => styled("yellow", `Warning: ${problem.replace(/\.$/, "")}.`)),
    ...(rows.length > 0
      ? [
          `${formatCount(doubtful.length, "cue")} in doubt; --correct GLYPH=TEXT fixes a glyph everywhere:`,
          table([["Cue", "Sure", "Glyph", "Text"], ...rows], "  "),
        ]
      : []),
  ].join("\n");
}
