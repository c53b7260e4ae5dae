import { hasCode, PlayfitError } from "../../shared/base/errors.ts";
import { parseLanguage } from "../../shared/base/languages/language.ts";
import type { EngineName } from "../../shared/media/ocr/engines/engine.ts";
import { whyUnreadable } from "../../shared/media/ocr/engines/routes.ts";
import { averagesOf, meanOf, scoreText } from "../../shared/media/ocr/fixture-scores.ts";
import { type OcrOptions, readTrack } from "../../shared/media/ocr/read-track.ts";
import { textCueOf } from "../../shared/media/ocr/reading.ts";
import type { OcrSettings } from "../../shared/plan/settings/schema.ts";
import { print, printable, printJson } from "../base/log/terminal.ts";
import { type Fixture, loadFixtures } from "../engine/ocr/fixtures.ts";
import { withOcr } from "../engine/ocr/session.ts";

type Attempt = { text: string; quality: number; confidence: number; ms: number };

/** How much surer than PP-OCR Tesseract must be for its text to be taken. */
const MODES = { hybrid: 0, "strict-gain": 0.1, "pure-onnx": Infinity };

/** Reports as direct-play-nice's `--probe-ocr-fixtures` does. A fixture below its threshold is no failure. */
export async function fixturesCommand(folder: string, settings: OcrSettings, json: boolean): Promise<number> {
  const engine = settings.ocrEngine === "auto" ? "pp-ocr-v4" : settings.ocrEngine;
  if (!engine.startsWith("pp-ocr")) {
    throw new PlayfitError("usage", "--probe-ocr-fixtures scores PP-OCR; give --ocr-engine auto or a pp-ocr engine.");
  }
  const fixtures = await loadFixtures(folder);
  const attempts = await withOcr(settings, undefined, async (options) => {
    const all = [];
    for (const fixture of fixtures) {
      const paddle = await attempt(fixture, engine, options);
      all.push({ fixture, paddle, tesseract: await attempt(fixture, "tesseract", options) });
    }
    return all;
  });

  const modes = Object.entries(MODES).map(([mode, lead]) => {
    const results = attempts.map(
      ({ fixture: { name, language, expected_text, min_similarity }, paddle, tesseract }) => {
        const consulted = lead < Infinity ? tesseract : undefined;
        const replaced = consulted && consulted.quality > (paddle?.quality ?? 0) + lead ? consulted : undefined;
        const actual_text = (replaced ?? paddle)?.text ?? "";
        const scores = scoreText(expected_text, actual_text);
        return {
          name,
          language,
          expected_text,
          actual_text,
          infer_ms: (paddle?.ms ?? 0) + (consulted?.ms ?? 0),
          ...scores,
          min_similarity,
          meets_threshold: scores.similarity >= min_similarity,
          used_tesseract: replaced !== undefined,
          ppocr_quality: paddle?.quality ?? 0,
          ppocr_confidence: paddle?.confidence ?? 0,
          tesseract_quality: consulted?.quality ?? null,
        };
      },
    );
    const languages = [...new Set(results.map(({ language }) => language))].sort();
    return {
      mode,
      ...averagesOf(results),
      avg_infer_ms: meanOf(results.map(({ infer_ms }) => infer_ms)),
      tesseract_replacement_count: results.filter((result) => result.used_tesseract).length,
      per_language: languages.map((language) => ({
        language,
        ...averagesOf(results.filter((result) => result.language === language)),
      })),
      fixtures: results,
    };
  });
  if (json) printJson({ fixture_dir: folder, engine, modes });
  else {
    const cell = (text: string): string => text.replaceAll("|", "\\|").replaceAll("\n", " / ");
    const sections = modes.map((each) => [
      `\n## ${each.mode}\n\nCER ${each.avg_cer.toFixed(4)}, WER ${each.avg_wer.toFixed(4)}, ${Math.round(each.pass_rate * 100)}% pass.\n`,
      "| Fixture | Language | Similarity | Passes | Text |\n|---|---|---|---|---|",
      ...each.fixtures.map(
        (row) =>
          `| ${cell(row.name)} | ${cell(row.language)} | ${row.similarity.toFixed(3)} | ${row.meets_threshold ? "yes" : "no"} | ${cell(row.actual_text)} |`,
      ),
    ]);
    print(printable([`# OCR fixtures in ${folder} (${engine})`, ...sections.flat()].join("\n")));
  }
  return 0;
}

/** Nothing where the engine lacks the language or finds no text. */
async function attempt(fixture: Fixture, engine: EngineName, base: OcrOptions): Promise<Attempt | undefined> {
  const options = { ...base, engine, ownModel: true, language: parseLanguage(fixture.language) ?? { code: "eng" } };
  if (whyUnreadable(options.language, options)) return undefined;
  const started = performance.now();
  const items = (async function* () {
    yield fixture.cue;
  })();
  const reading = await readTrack(items, options).catch((error: unknown) => {
    if (hasCode(error, "ocr-blank")) return undefined;
    throw error;
  });
  if (!reading) return undefined;
  const cues = reading.cues.map(textCueOf);
  return {
    text: cues.map(({ text }) => text.replace(/<\/?i>|\{\\an8\}/g, "")).join("\n"),
    quality: meanOf(reading.cues.flatMap(({ lines }) => lines.flat().map(({ confidence }) => confidence))),
    confidence: Math.min(...cues.map(({ confidence }) => confidence)),
    ms: Math.round(performance.now() - started),
  };
}
