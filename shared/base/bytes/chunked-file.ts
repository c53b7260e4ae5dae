const CHUNK = 4 * 1024 * 1024;

/** A file in memory that grows without being copied. */
export class ChunkedFile {
  size = 0;
  private readonly held: Uint8Array[] = [];

  write(bytes: Uint8Array, position: number): void {
    this.size = Math.max(this.size, position + bytes.length);
    while (this.held.length * CHUNK < this.size) this.held.push(new Uint8Array(CHUNK));
    this.eachPart(position, bytes.length, (part, done) => part.set(bytes.subarray(done, done + part.length)));
  }

  /** Hands over the content. The file must not be used afterwards. */
  chunks(): Uint8Array[] {
    return this.held.splice(0).map((chunk, at) => chunk.subarray(0, Math.min(CHUNK, this.size - at * CHUNK)));
  }

  private eachPart(position: number, length: number, use: (part: Uint8Array, done: number) => void): void {
    for (let done = 0; done < length; ) {
      const start = (position + done) % CHUNK;
      const chunk = this.held[Math.floor((position + done) / CHUNK)] as Uint8Array;
      const part = chunk.subarray(start, Math.min(start + length - done, CHUNK));
      use(part, done);
      done += part.length;
    }
  }
}
