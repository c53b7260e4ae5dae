/** Keeps each answer for as long as every round asks for it, so that a film is looked up once while it plays. */
export function lastAnswers<Answer>(): () => (key: string, ask: () => Promise<Answer>) => Promise<Answer> {
  let present = new Map<string, Answer>();
  return () => {
    const [earlier, kept] = [present, new Map<string, Answer>()];
    present = kept;
    return async (key, ask) => {
      const answer = earlier.get(key) ?? (await ask());
      kept.set(key, answer);
      return answer;
    };
  };
}
