// Judging a second of sound takes megabytes of arrays, and making and collecting them costs more than the arithmetic.

const kept: Float32Array[] = [];
let lent = 0;

/** An array with anything in it, which holds until the innermost `withScratch` ends. */
export function scratch(length: number): Float32Array {
  const known = kept[lent];
  const array = known && known.length >= length ? known : new Float32Array(length);
  kept[lent++] = array;
  return array.subarray(0, length);
}

export function withScratch<Result>(work: () => Result): Result {
  const before = lent;
  try {
    return work();
  } finally {
    lent = before;
  }
}
