import { PlayfitError } from "../../base/errors.ts";

export type Origin = { file: string; line?: number };

/** The message is whole sentences. */
export type Problem = { at?: Origin; message: string };

const MOST_SHOWN = 30;

export function problemText({ at, message }: Problem): string {
  return at ? `${at.file}${at.line ? `, line ${at.line}` : ""}: ${message}` : message;
}

/** All that is wrong with a file, found before any write. */
export class ProblemsError extends PlayfitError {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const lines = [...new Set(problems.map(problemText))];
    const more = lines.length > MOST_SHOWN ? [`There are ${lines.length - MOST_SHOWN} more.`] : [];
    super("usage", [...lines.slice(0, MOST_SHOWN), ...more].join("\n"));
    this.problems = problems;
  }
}
