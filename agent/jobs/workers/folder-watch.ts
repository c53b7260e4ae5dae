import { BEAT_MS, LONGEST_OUTAGE_MS } from "./protocol.ts";

export type FolderWatch = { isHung(): boolean; end(): void };

/** One look at a time, since each look at a mount that hangs holds one of Node's four file threads. */
export function watchFolder(isThere: () => Promise<boolean>, onGone: () => void): FolderWatch {
  let lookingSince: number | undefined;
  const timer = setInterval(async () => {
    if (lookingSince !== undefined) return;
    lookingSince = performance.now();
    if (!(await isThere().catch(() => true))) onGone();
    lookingSince = undefined;
  }, BEAT_MS);
  return {
    isHung: () => lookingSince !== undefined && performance.now() - lookingSince > LONGEST_OUTAGE_MS,
    end: () => clearInterval(timer),
  };
}
