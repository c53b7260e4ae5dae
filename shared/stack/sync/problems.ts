import { PlayfitError } from "../../base/errors.ts";
import { joinMessages, type Message, msg } from "../../base/text/message.ts";

export type Origin = { file: string; line?: number };

/** The message is whole sentences. */
export type Problem = Message & { at?: Origin };

const MOST_SHOWN = 30;

const located = ({ at, ...said }: Problem): Message =>
  at ? msg`${at.file}${at.line ? `, line ${at.line}` : ""}: ${said}` : said;

export const problemText = (problem: Problem): string => located(problem).message;

/** All that is wrong with a file, found before any write. */
export class ProblemsError extends PlayfitError {
  constructor(readonly problems: readonly Problem[]) {
    const lines = [...new Map(problems.map(located).map((line) => [line.message, line])).values()];
    const more = lines.length > MOST_SHOWN ? [msg`There are ${lines.length - MOST_SHOWN} more.`] : [];
    super("usage", joinMessages([...lines.slice(0, MOST_SHOWN), ...more], "\n"));
  }
}
