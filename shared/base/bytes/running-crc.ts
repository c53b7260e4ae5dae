import type { Crc32 } from "./crc32.ts";

const POLYNOMIAL = 0xedb88320;

/** The product of two remainders, whose highest bit stands for 1. */
function times(a: number, b: number): number {
  let product = 0;
  for (let left = a, right = b; left !== 0; left <<= 1) {
    product ^= right & (left >> 31);
    right = (right >>> 1) ^ (POLYNOMIAL & -(right & 1));
  }
  return product;
}

/** What a sum is multiplied by when 1, 2, 4, 8… bytes follow it. */
const FACTORS = [1 << 23];
for (let last = 1 << 23; FACTORS.length < 32; FACTORS.push(last)) last = times(last, last);

/** The CRC-32 of bytes that come in parts. A part whose own sum is known need not be read again. */
export class RunningCrc {
  private sum = 0;
  /** Parts that lie side by side are summed in one call. */
  private bytes?: Uint8Array;
  private from = 0;
  private to = 0;

  constructor(private readonly crc32: Crc32) {}

  /** The bytes must stay as they are until `settle`. */
  add(bytes: Uint8Array, from: number, to: number): void {
    if (bytes !== this.bytes || from !== this.to) {
      this.settle();
      this.bytes = bytes;
      this.from = from;
    }
    this.to = to;
  }

  /** As zlib's `crc32_combine` does. */
  addSummed(sum: number, length: number): void {
    let before = this.settle();
    for (let bit = 0; length >>> bit !== 0; bit++)
      if ((length >>> bit) & 1) before = times(FACTORS[bit] as number, before);
    this.sum = (before ^ sum) >>> 0;
  }

  /** The sum of all so far. */
  settle(): number {
    if (this.bytes) this.sum = this.crc32(this.bytes.subarray(this.from, this.to), this.sum);
    this.bytes = undefined;
    return this.sum;
  }
}
