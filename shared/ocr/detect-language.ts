import { type Language, parseLanguage } from "../languages/language.ts";
import type { Word } from "./engines/engine.ts";
import { languageOfModel, scriptOf } from "./engines/routes.ts";

/** Latin-script languages that discs carry, by the codes that the text classifier uses. */
const LATIN_LANGUAGES = "eng deu fra spa ita por nld swe dan nob fin pol ces slk hun ron tur hrv slv cat ind vie".split(
  " ",
);

/** Below this, a model is reading a script that it does not know. */
const AT_HOME = 0.8;
const FEWEST_LETTERS = 80;

const confidenceOf = (words: Word[]): number =>
  words.reduce((sum, word) => sum + word.confidence * word.text.length, 0) /
  Math.max(
    words.reduce((sum, word) => sum + word.text.length, 0),
    1,
  );

/**
 * Finds the script by which model reads a sample with confidence, and among Latin languages goes by the words read.
 * Gives nothing where the sample is too short to tell.
 */
export async function detectLanguage(
  models: readonly string[],
  readSample: (language: Language) => Promise<Word[]>,
): Promise<Language | undefined> {
  const english = { code: "eng" };
  const latin = await readSample(english);
  let best = { language: english as Language, confidence: confidenceOf(latin) };
  const others = models
    .flatMap((model) => languageOfModel(model) ?? [])
    .filter((language) => scriptOf(language) !== "Latn");
  for (const language of best.confidence < AT_HOME ? others : []) {
    const confidence = confidenceOf(await readSample(language));
    if (confidence > best.confidence + 0.05 && confidence > 0.7) best = { language, confidence };
  }
  if (best.language !== english) return best.language;

  const text = latin.map((word) => word.text.replaceAll("|", "I")).join(" ");
  if (text.length < FEWEST_LETTERS || best.confidence < 0.6) return undefined;
  const { francAll } = await import("franc");
  const ranked = francAll(text, { only: LATIN_LANGUAGES });
  // Short texts score close for related languages, and one that is installed is the likelier.
  const [code] = ranked.find(([each, score]) => models.includes(each) && score > 0.96) ?? ranked[0] ?? [];
  return parseLanguage(code);
}
