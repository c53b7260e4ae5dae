import { distance } from "fastest-levenshtein";

// direct-play-nice's measures, so that its fixtures and their thresholds mean the same here.

export type Scores = { cer: number; wer: number; similarity: number };

const wordsOf = (text: string): string[] => text.toUpperCase().match(/\S+/g) ?? [];

export function scoreText(expected: string, actual: string): Scores {
  const wanted = wordsOf(expected);
  const got = wordsOf(actual);
  const vocabulary = [...new Set([...wanted, ...got])];
  // With a character for each word, the distance between texts is the distance in words.
  const spelled = (words: string[]): string =>
    String.fromCharCode(...words.map((word) => vocabulary.indexOf(word) + 1));
  const rate = (a: string, b: string): number => distance(a, b) / Math.max(a.length, 1);
  const cer = rate(wanted.join(""), got.join(""));
  const wer = rate(spelled(wanted), spelled(got));
  return { cer, wer, similarity: Math.min(Math.max(1 - cer, 1 - wer, 0), 1) };
}

export type Averages = {
  fixture_count: number;
  avg_cer: number;
  avg_wer: number;
  avg_similarity: number;
  pass_rate: number;
};

export const meanOf = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / Math.max(values.length, 1);

export function averagesOf(results: readonly (Scores & { meets_threshold: boolean })[]): Averages {
  return {
    fixture_count: results.length,
    avg_cer: meanOf(results.map(({ cer }) => cer)),
    avg_wer: meanOf(results.map(({ wer }) => wer)),
    avg_similarity: meanOf(results.map(({ similarity }) => similarity)),
    pass_rate: meanOf(results.map((result) => Number(result.meets_threshold))),
  };
}
