import { remembered } from "../../../shared/base/text/remember.ts";
import type { Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";

const answers = new WeakMap<Ffmpeg, Map<string, Promise<unknown>>>();

/** Asks each question of an ffmpeg once, however many files a run handles. */
export function memoize<Answer>(ffmpeg: Ffmpeg, question: string, ask: () => Promise<Answer>): Promise<Answer> {
  const known = remembered(answers, ffmpeg, () => new Map());
  return remembered(known, question, ask);
}
