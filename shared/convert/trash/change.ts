/** What a swap noted of its original. A record of the first release has no `modifiedMs`. */
export type AtSwap = { swappedMs: number; bytes: number; modifiedMs?: number };

/** The original as it is now. `bornMs` is 0 where the disk does not know. */
export type InTrash = { bytes: number; modifiedMs: number; bornMs: number; entryBornMs: number };

const LONGEST_SWAP_MS = 60_000;

/** A disk may round a time once it leaves the cache: exFAT to 10 ms, FAT and some shares to whole seconds. */
function isSameTime(now: number, before: number): boolean {
  const step = [2000, 1000, 10].find((each) => now % each === 0 && before % Math.min(each, 1000) !== 0) ?? 1;
  return Math.abs(now - before) < step;
}

/** Whether something wrote to an original after its swap. The time shows a write that no sampled byte does. */
export function wasWrittenTo(atSwap: AtSwap, { bytes, modifiedMs, bornMs, entryBornMs }: InTrash): boolean {
  if (bytes !== atSwap.bytes) return true;
  // A library that was copied without its files' times has the time of the copy on every original.
  const isCopy = entryBornMs > atSwap.swappedMs + LONGEST_SWAP_MS && bornMs >= entryBornMs;
  if (isCopy && modifiedMs >= bornMs) return false;
  if (atSwap.modifiedMs !== undefined) return !isSameTime(modifiedMs, atSwap.modifiedMs);
  // The entry's own time is by the disk's clock, which may be ahead of this machine's.
  return modifiedMs > Math.max(atSwap.swappedMs, entryBornMs);
}

/** Why what the trash holds of a film never expires. It follows "It" or the original's name. */
export const changeInWords = (isEdit: boolean): string =>
  isEdit
    ? "was being edited when playfit was stopped, and has changed in a way that playfit cannot mend, so check that it plays"
    : "was written to after it went to the trash, so it may hold what the converted film lacks";
