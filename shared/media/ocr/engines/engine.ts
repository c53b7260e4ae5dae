import type { Ink } from "../glyphs/ink.ts";

export const ENGINE_NAMES = ["tesseract", "pp-ocr-v4", "pp-ocr-v3", "pp-ocr-v5", "external"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

/** `model` is Tesseract's name for the language's data: `deu`, `chi_sim`. */
export type EngineSpec = { name: EngineName; model: string };

/** The confidence runs from 0 to 1. From an engine that reads whole pictures, a word may be a line break. */
export type Word = { text: string; confidence: number };

/** An image of text without margins, and the height of its capitals in pixels. */
export type TextImage = Ink & { size: number };

export interface OcrEngine {
  read(image: TextImage): Promise<Word[]>;
}

export function wordsIn(text: string, confidence: number): Word[] {
  return (text.trim().match(/\n|\S+/g) ?? []).map((word) => ({ text: word, confidence }));
}
