import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PlayfitError } from "../../../shared/base/errors.ts";
import {
  GAP_FILLS_WITHIN_MS,
  msUntilStill,
  type WritingSigns,
  whyUnfinished,
} from "../../../shared/base/files/unfinished.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import { statedEnd } from "../../../shared/media/containers/extent.ts";
import { fileSource, withHandle } from "./disk.ts";
import { hasGap } from "./gaps.ts";
import { assertNotHalfEdited } from "./half-edited.ts";
import type { FileState } from "./identity.ts";
import { isVideoName } from "./walk.ts";
import { writerOf } from "./writers.ts";

/** A copy that sets the size first fills it from the front. A torrent fills it in any order, and so is sampled. */
const SAMPLES = 16;

export class BeingWrittenError extends PlayfitError {
  /** The cause alone, for a queue that waits by itself. */
  readonly finding: string;

  constructor(
    readonly path: string,
    why: string,
    /** Whether it is still taken on trust that the file is finished once nothing shows otherwise. */
    readonly isVouchedFor: boolean,
  ) {
    const finding = `"${basename(path)}" seems to be still being written: ${why}`;
    super("being-written", msg`${finding}; once it is complete, ${step("retry")}.`);
    this.finding = finding;
  }
}

/** A time ahead of this clock is a share's, or plain wrong. It counts as recent only while it is near. */
const msSince = (time: number): number => Math.abs(Date.now() - time);

/** A file that cannot be looked at has none. What comes next will say what is wrong with it. */
async function signsOf(path: string): Promise<WritingSigns | undefined> {
  const look = (): Promise<WritingSigns> =>
    withHandle(path, "r", async (file) => {
      const stats = await file.stat();
      const source = fileSource(file, stats.size);
      const { writer, sight } = await writerOf(path, file.fd, stats);
      const stated = await statedEnd(source);
      const unwrittenMs = msSince(stats.mtimeMs);
      const untouchedMs = Math.min(unwrittenMs, msSince(stats.ctimeMs));
      // Uncompressed sound, which a mux may be given, is zeros wherever it is silent.
      const mayFill = isVideoName(path) && (writer !== undefined || untouchedMs < GAP_FILLS_WITHIN_MS);
      const isPartial = mayFill && (await hasGap(file.fd, source, stated, writer ? SAMPLES : 1));
      const length = stated === undefined ? "unstated" : stated > stats.size ? "short" : "whole";
      return { writer, sight, length, hasGap: isPartial, hasOtherLinks: stats.nlink > 1, unwrittenMs, untouchedMs };
    });
  return stat(path)
    .then((stats) => (stats.isFile() ? look() : undefined))
    .catch(() => undefined);
}

/** `isVouchedFor` is false for a file that was only found, and that nobody has handed over. */
export async function assertFinished(path: string, isVouchedFor = true): Promise<WritingSigns | undefined> {
  await assertNotHalfEdited(path);
  const signs = await signsOf(path);
  const why = signs && whyUnfinished(signs, isVouchedFor);
  if (why) throw new BeingWrittenError(path, why, isVouchedFor);
  return signs;
}

export async function isFinished(path: string, isVouchedFor: boolean): Promise<boolean> {
  const signs = await signsOf(path);
  return !signs || whyUnfinished(signs, isVouchedFor) === undefined;
}

/** A writer that opens the file anew for each piece shows only in this way. */
export async function assertNotGrown({ path, stats }: FileState): Promise<void> {
  const now = await stat(path).catch(() => undefined);
  if (now?.ino === stats.ino && now.size > stats.size)
    throw new BeingWrittenError(path, "it changed and grew during the work, so the result was discarded", false);
}

/** The last look before a result takes its place. A short job may have fallen between two pieces of a recording. */
export async function assertStaysFinished(source: FileState, signal?: AbortSignal): Promise<void> {
  const signs = await assertFinished(source.path);
  const pause = signs && isVideoName(source.path) ? msUntilStill(signs) : 0;
  if (pause > 0) await sleep(pause, undefined, { signal }).then(() => assertFinished(source.path));
  await assertNotGrown(source);
}
