import { sortBy } from "es-toolkit";
import { type Origin, type Problem, ProblemsError, problemText } from "../problems.ts";

/** Reading goes on after a problem, so that one run reports them all. */
export class ProblemLog {
  // By their text, because a section that several instances inherit is read once for each.
  readonly #problems = new Map<string, Problem>();
  readonly #notes = new Map<string, Problem>();

  get problems(): Problem[] {
    return inReadingOrder([...this.#problems.values()]);
  }

  get notes(): Problem[] {
    return inReadingOrder([...this.#notes.values()]);
  }

  problem(at: Origin | undefined, message: string): undefined {
    this.#problems.set(problemText({ at, message }), { at, message });
  }

  note(at: Origin | undefined, message: string): undefined {
    this.#notes.set(problemText({ at, message }), { at, message });
  }

  /** Records the problems that the work throws, and then gives nothing. */
  async attempt<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof ProblemsError)) throw error;
      for (const { at, message } of error.problems) this.problem(at, message);
      return undefined;
    }
  }
}

function inReadingOrder(found: Problem[]): Problem[] {
  const files = [...new Set(found.map(({ at }) => at?.file))];
  return sortBy(found, [({ at }) => files.indexOf(at?.file), ({ at }) => at?.line ?? 0]);
}
