import type { ProblemLog } from "../documents/problem-log.ts";
import type { Tree } from "../documents/tree.ts";
import type { Value } from "../documents/value.ts";
import type { Guide } from "../guides/guide.ts";
import type { SyncedApp } from "../model.ts";
import type { Origin } from "../problems.ts";

/** All that a file can refer to. What fails is recorded in `findings` and gives nothing. */
export interface SyncSources {
  readonly findings: ProblemLog;
  readonly secretsFile: string | undefined;
  text(path: string, askedAt?: Origin): Promise<string | undefined>;
  document(path: string, askedAt?: Origin): Promise<Tree | undefined>;
  /** A path as seen from a file's folder. */
  beside(file: string, path: string): string;
  /** Where a Recyclarr include is, or should be. */
  includePath(path: string): string;
  templatePath(app: SyncedApp, id: Value): Promise<string | undefined>;
  variable(name: string): string | undefined;
  guide(app: SyncedApp): Guide;
}
