import type { ByteSink } from "../../../base/bytes/byte-sink.ts";
import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import type { Element } from "../ebml.ts";
import { chunksOf, withRoom } from "./pieces.ts";

const LARGE_WRITE = 1024 * 1024;
/** A cluster is held until it is complete, so a larger one is split. */
export const LARGEST_CLUSTER = 3 * 1024 * 1024;
/** Only a very large block makes a buffer grow. */
const USUAL_ROOM = 2 * LARGE_WRITE + LARGEST_CLUSTER;

/** Gathers bytes into large writes. One buffer fills while the other is written. */
export class Output {
  /** What has not been handed to the sink yet is in the first `filled` bytes, and may still be changed. */
  buffer: Uint8Array = new Uint8Array(USUAL_ROOM);
  filled = 0;
  private other: Uint8Array = new Uint8Array(USUAL_ROOM);
  private handed = 0;
  private writing?: Promise<void>;

  constructor(private readonly sink: ByteSink) {}

  /** Where in the file the next byte goes. */
  get offset(): number {
    return this.handed + this.filled;
  }

  get isDue(): boolean {
    return this.filled >= LARGE_WRITE;
  }

  /** Gives where in the buffer they are. */
  append(bytes: ArrayLike<number>): number {
    const at = this.filled;
    this.buffer = withRoom(this.buffer, at, bytes.length);
    this.buffer.set(bytes, at);
    this.filled += bytes.length;
    return at;
  }

  async copy(source: ByteSource, { start, end }: Element, signal?: AbortSignal): Promise<void> {
    for await (const chunk of chunksOf(source, start, end)) {
      signal?.throwIfAborted();
      this.append(chunk);
      if (this.isDue) await this.send();
    }
  }

  /** Starts to write what is gathered, once the last write has ended. */
  async send(): Promise<void> {
    await this.writing;
    this.writing = this.sink.write(this.handed, [this.buffer.subarray(0, this.filled)]);
    // It may fail before it is waited for.
    this.writing.catch(() => {});
    [this.buffer, this.other] = [this.other, this.buffer];
    this.handed += this.filled;
    this.filled = 0;
  }

  async idle(): Promise<void> {
    await this.writing;
  }
}
