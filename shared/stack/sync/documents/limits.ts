import { type Origin, ProblemsError } from "../problems.ts";

const LARGEST_FILE = 2_000_000;
export const DEEPEST_NESTING = 40;
export const MOST_ALIASES = 1000;
/** Counted with every alias written out. */
export const MOST_VALUES = 500_000;
export const MOST_INCLUDES = 100;

export function refuse(at: Origin, message: string): never {
  throw new ProblemsError([{ at, message }]);
}

export const refuseNesting = (at: Origin): never =>
  refuse(at, `Values are nested more than ${DEEPEST_NESTING} deep, which is the limit.`);

export function checkSize(file: string, bytes: number): void {
  if (bytes > LARGEST_FILE) refuse({ file }, `The file is larger than ${LARGEST_FILE / 1e6} MB, which is the limit.`);
}
