import type { Language } from "../../base/languages/language.ts";
import { languageOfText } from "../subtitles/text-language.ts";
import type { Word } from "./engines/engine.ts";
import { languageOfModel, scriptOf } from "./engines/routes.ts";

type ReadSample = (language: Language) => Promise<Word[]>;

/** `nearest` is the installed language that reads a sample best. It need not be the track's, and so is never its label. */
export type LanguageGuess = { sure?: Language; nearest?: Language };

/** Below this, a model is reading a script that it does not know. */
const KNOWN_SCRIPT_FROM = 0.8;
const READABLE_FROM = 0.6;

function confidenceOf(words: Word[]): number {
  const letters = words.reduce((sum, word) => sum + word.text.length, 0);
  return words.reduce((sum, word) => sum + word.confidence * word.text.length, 0) / Math.max(letters, 1);
}

const textOf = (words: Word[]): string => words.map((word) => word.text.replaceAll("|", "I")).join(" ");

const isMostlyNotLatin = (text: string): boolean =>
  (text.match(/\p{sc=Latin}/gu) ?? []).length * 2 < (text.match(/\p{L}/gu) ?? []).length;

/** Finds the script by which model reads a sample with confidence, and the language by the words read. */
export async function guessLanguage(models: readonly string[], readSample: ReadSample): Promise<LanguageGuess> {
  const latin = await readSample({ code: "eng" });
  const confidence = confidenceOf(latin);
  const installed = models.flatMap((model) => languageOfModel(model) ?? []).filter(({ code }) => code !== "eng");
  /** Goes by the model that is surest of the sample, among those that read letters of their own in it. */
  const bySurest = async (
    languages: Language[],
    isOwn: (text: string) => boolean,
    toBeat: number,
  ): Promise<LanguageGuess> => {
    let best: { language?: Language; words: Word[]; confidence: number } = { words: [], confidence: toBeat };
    for (const language of languages) {
      const words = await readSample(language);
      if (confidenceOf(words) > best.confidence && isOwn(textOf(words))) {
        best = { language, words, confidence: confidenceOf(words) };
      }
    }
    const sure = await languageOfText(textOf(best.words));
    // The model's language also says which Chinese script it is.
    return { nearest: best.language, sure: sure && sure.code === best.language?.code ? best.language : sure };
  };

  const foreign = confidence < KNOWN_SCRIPT_FROM ? installed.filter((language) => scriptOf(language) !== "Latn") : [];
  const byScript = await bySurest(foreign, isMostlyNotLatin, Math.max(confidence + 0.05, 0.7));
  if (byScript.nearest) return byScript;

  const sure = confidence < READABLE_FROM ? undefined : await languageOfText(textOf(latin));
  if (sure) return { sure };
  const isPlain = latin.every((word) => word.confidence > 0.9 && /^[!-~’]+$/.test(word.text));
  const rivals = isPlain ? [] : installed.filter((language) => scriptOf(language) === "Latn");
  return bySurest(rivals, (read) => /[¿¡À-ÿœŒ]/.test(read), Math.max(confidence + 0.02, 0.7));
}
