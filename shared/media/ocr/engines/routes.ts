import { type Language, languageName, languageTag, parseLanguage } from "../../../base/languages/language.ts";
import { flag, type Message, msg, set, step } from "../../../base/text/message.ts";
import { onceForEachText } from "../../../base/text/remember.ts";
import type { EngineName, EngineSpec } from "./engine.ts";

export type Routing = {
  engine: EngineName | "auto";
  /** By language or by script. */
  routes: Record<string, EngineName>;
  /** The Tesseract models that are installed. */
  models: readonly string[];
  /** PP-OCR has a model from the user, which is trusted with any language. */
  ownModel?: boolean;
};

/** Tesseract starts and reads several times faster, and with the glyph cache is as exact. Chinese is PP-OCR's own. */
const ROUTES: Record<string, EngineName> = { Hans: "pp-ocr-v4" };

/** With a GPU at hand, PP-OCR takes the other language that its model can spell. */
export const GPU_ROUTES: Record<string, EngineName> = { en: "pp-ocr-v4" };

/** Scripts whose letters are few and stand apart, read from the left. */
const CACHED_SCRIPTS = ["Latn", "Cyrl", "Grek", "Armn", "Geor"];

const scriptOfTag = onceForEachText((tag: string) => new Intl.Locale(tag).maximize().script ?? "Latn");

export const scriptOf = (language: Language): string => scriptOfTag(languageTag(language));

export const suitsGlyphCache = (language: Language): boolean => CACHED_SCRIPTS.includes(scriptOf(language));

export function tesseractModelOf(language: Language): string {
  const script = scriptOf(language);
  if (language.code === "zho" || language.code === "yue") return script === "Hant" ? "chi_tra" : "chi_sim";
  if (language.code === "srp" && script === "Latn") return "srp_latn";
  return { nob: "nor", nno: "nor" }[language.code] ?? language.code;
}

export function languageOfModel(model: string): Language | undefined {
  return parseLanguage({ chi_sim: "zh-Hans", chi_tra: "zh-Hant", srp_latn: "sr-Latn" }[model] ?? model);
}

/** A route for the language outranks one for its script, and the user's routes outrank the built-in ones. */
export function engineFor(language: Language, { engine, routes }: Omit<Routing, "models">): EngineSpec {
  const script = scriptOf(language);
  const routed = (table: Record<string, EngineName>): EngineName | undefined => {
    const entries = Object.entries(table);
    const byLanguage = entries.find(([key]) => parseLanguage(key)?.code === language.code);
    return (byLanguage ?? entries.find(([key]) => key.toLowerCase() === script.toLowerCase()))?.[1];
  };
  const name = engine === "auto" ? (routed(routes) ?? routed(ROUTES) ?? "tesseract") : engine;
  return { name, model: tesseractModelOf(language) };
}

/** A sentence on why the engine that would be used cannot read the language, if it cannot. */
export function whyUnreadable(language: Language, routing: Routing): Message | undefined {
  const { name, model } = engineFor(language, routing);
  if (name === "tesseract" && !routing.models.includes(model)) {
    return msg`There is no OCR data for ${languageName(language)}; ${step("add-ocr-language", languageTag(language))}`;
  }
  const beyondPackaged = name.startsWith("pp-ocr") && !routing.ownModel && !/^(eng|chi_)/.test(model);
  if (!beyondPackaged) return undefined;
  return msg`The packaged PP-OCR model cannot spell ${languageName(language)}; ${set("ocrEngine", "tesseract")}, or ${flag("ocrModel")} with one that can`;
}
