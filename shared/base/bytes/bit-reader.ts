/** Reads bits, the highest first. Past the end it gives zeros, and `left` is negative. */
export class BitReader {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get left(): number {
    return this.bytes.length * 8 - this.position;
  }

  take(count: number): number {
    let value = 0;
    for (const end = this.position + count; this.position < end; this.position++) {
      value = value * 2 + (((this.bytes[this.position >> 3] ?? 0) >> (7 - (this.position & 7))) & 1);
    }
    return value;
  }

  flag(): boolean {
    return this.take(1) === 1;
  }

  skip(count: number): void {
    this.position += count;
  }

  /** Skips a flag, and the field that follows it if it is set. */
  skipOptional(count: number, times = 1): void {
    for (let done = 0; done < times; done++) if (this.flag()) this.skip(count);
  }

  /** An Exp-Golomb code: as many zeros as the number that follows has further bits. */
  golomb(): number {
    let zeros = 0;
    while (zeros < 32 && !this.flag()) zeros++;
    return 2 ** zeros - 1 + this.take(zeros);
  }

  signedGolomb(): number {
    const code = this.golomb();
    return code % 2 ? (code + 1) / 2 : -code / 2;
  }

  skipGolombs(count: number): void {
    for (let done = 0; done < count && this.left > 0; done++) this.golomb();
  }
}
