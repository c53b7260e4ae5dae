import { type Language, parseLanguage } from "../../base/languages/language.ts";
import type { Word } from "./engines/engine.ts";
import { languageOfModel, scriptOf } from "./engines/routes.ts";

/** Latin-script languages that discs carry, by the codes that the text classifier uses. */
const LATIN_LANGUAGES = "eng deu fra spa ita por nld swe dan nob fin pol ces slk hun ron tur hrv slv cat ind vie".split(
  " ",
);

/** Below this, a model is reading a script that it does not know. */
const KNOWN_SCRIPT_FROM = 0.8;
const FEWEST_LETTERS = 80;

function confidenceOf(words: Word[]): number {
  const letters = words.reduce((sum, word) => sum + word.text.length, 0);
  return words.reduce((sum, word) => sum + word.confidence * word.text.length, 0) / Math.max(letters, 1);
}

const isMostlyNotLatin = (text: string): boolean =>
  (text.match(/\p{sc=Latin}/gu) ?? []).length * 2 < (text.match(/\p{L}/gu) ?? []).length;

/**
 * Finds the script by which model reads a sample with confidence, and among Latin languages goes by the words read.
 * Gives nothing where the sample is too short to tell.
 */
export async function detectLanguage(
  models: readonly string[],
  readSample: (language: Language) => Promise<Word[]>,
): Promise<Language | undefined> {
  const english: Language = { code: "eng" };
  const latin = await readSample(english);
  const installed = models.flatMap((model) => languageOfModel(model) ?? []).filter(({ code }) => code !== "eng");
  /** The language whose model is surest of the sample, among those that read letters of their own in it. */
  const surest = async (
    languages: Language[],
    isOwn: (text: string) => boolean,
    toBeat: number,
  ): Promise<Language | undefined> => {
    let best: { language?: Language; confidence: number } = { confidence: toBeat };
    for (const language of languages) {
      const words = await readSample(language);
      if (confidenceOf(words) > best.confidence && isOwn(words.map((word) => word.text).join(""))) {
        best = { language, confidence: confidenceOf(words) };
      }
    }
    return best.language;
  };
  const confidence = confidenceOf(latin);
  const foreign = confidence < KNOWN_SCRIPT_FROM ? installed.filter((language) => scriptOf(language) !== "Latn") : [];
  const byScript = await surest(foreign, isMostlyNotLatin, Math.max(confidence + 0.05, 0.7));
  if (byScript) return byScript;

  const text = latin.map((word) => word.text.replaceAll("|", "I")).join(" ");
  if (text.length < FEWEST_LETTERS) {
    // Too few words to classify, but a model that is sure of an accent has recognised its own language.
    const rivals = installed.filter((language) => scriptOf(language) === "Latn");
    const isPlain = latin.every((word) => word.confidence > 0.9 && /^[!-~’]+$/.test(word.text));
    return surest(isPlain ? [] : rivals, (read) => /[¿¡À-ÿœŒ]/.test(read), Math.max(confidence + 0.02, 0.7));
  }
  if (confidence < 0.6) return undefined;
  const { francAll } = await import("franc");
  const ranked = francAll(text, { only: LATIN_LANGUAGES });
  // Short texts score close for related languages, and one that is installed is the likelier.
  const [code] = ranked.find(([each, score]) => models.includes(each) && score > 0.96) ?? ranked[0] ?? [];
  return parseLanguage(code);
}
