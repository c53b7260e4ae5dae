import type { ByteSource } from "./byte-source.ts";

export type GrowingSource = ByteSource & {
  /** There may be more to read now. */
  grew(): void;
  ended(): void;
};

/** A file that another program is still appending to. A read waits for its bytes, or for the end. */
export function growingSource(readSoFar: ByteSource["read"]): GrowingSource {
  let [hasEnded, changes] = [false, 0];
  const waiting: (() => void)[] = [];
  const grew = (): void => {
    changes++;
    for (const wake of waiting.splice(0)) wake();
  };
  return {
    size: Infinity,
    async read(offset, length, room) {
      for (let seen = 0; ; ) {
        if (seen === changes) await new Promise<void>((wake) => waiting.push(wake));
        seen = changes;
        const isLastTry = hasEnded;
        const bytes = await readSoFar(offset, length, room);
        if (bytes.length === length || isLastTry) return bytes;
      }
    },
    grew,
    ended() {
      hasEnded = true;
      grew();
    },
  };
}
