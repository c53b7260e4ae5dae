import { readFileSync, statSync } from "node:fs";
import { msg } from "../../../shared/base/text/message.ts";
import { checkSize, refuse } from "../../../shared/stack/sync/documents/limits.ts";
import { decodeText } from "../../../shared/stack/sync/documents/parse.ts";
import { type Origin, ProblemsError } from "../../../shared/stack/sync/problems.ts";
import { explain } from "../../base/files/explain.ts";

// Synchronous, because for a guide's hundreds of small files the thread pool costs several times the reading.

/** A file that cannot be read is a problem of the place that names it. */
export function readText(path: string, askedAt?: Origin): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) refuse(askedAt ?? { file: path }, `"${path}" is not a file. Check the path.`);
    checkSize(path, stats.size);
    return decodeText(readFileSync(path));
  } catch (error) {
    throw error instanceof ProblemsError ? error : new ProblemsError([{ at: askedAt, ...msg`${explain(error)}` }]);
  }
}
