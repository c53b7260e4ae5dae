import type { Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";

const answers = new WeakMap<Ffmpeg, Map<string, Promise<unknown>>>();

/** Asks each question of an ffmpeg once, however many files a run handles. */
export function memoize<Answer>(ffmpeg: Ffmpeg, question: string, ask: () => Promise<Answer>): Promise<Answer> {
  const known = answers.get(ffmpeg) ?? new Map<string, Promise<unknown>>();
  answers.set(ffmpeg, known);
  if (!known.has(question)) known.set(question, ask());
  return known.get(question) as Promise<Answer>;
}
