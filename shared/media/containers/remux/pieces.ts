import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import { type Element, elementAt, LONGEST_HEADER } from "../ebml.ts";
import { ID } from "../matroska.ts";
import { UnusualFile } from "../unusual.ts";

/** An element in a buffer whose first byte is at `base` in the file. Of one at the top level, only the head is there. */
export type Piece = Element & { bytes: Uint8Array; base: number };

const CHUNK = 2 * 1024 * 1024;
/** More would outlive the young generation of the heap, which then grows with a film of small blocks. */
const PIECES_AT_A_TIME = 256;
/** Above an uncompressed frame of 4K. */
const LARGEST_BLOCK = 64 * 1024 * 1024;

/** The file in large reads, the next of which is under way while one is used. Each is only lent, until the next. */
export async function* chunksOf(source: ByteSource, from: number, to: number): AsyncGenerator<Uint8Array> {
  const rooms = [0, 1].map(() => new Uint8Array(Math.min(CHUNK, to - from)));
  const read = (at: number): Promise<Uint8Array> | undefined => {
    const reading = at < to ? source.read(at, Math.min(CHUNK, to - at), rooms.reverse()[0]) : undefined;
    // It may fail before it is waited for.
    reading?.catch(() => {});
    return reading;
  };
  let reading = read(from);
  try {
    for (let at = from; reading; at += CHUNK) {
      const chunk = await reading;
      const isShort = chunk.length < Math.min(CHUNK, to - at);
      // A file that was still growing shows its end in this way.
      if (isShort && to !== Infinity) throw new UnusualFile("The file is cut short");
      reading = isShort ? undefined : read(at + CHUNK);
      yield chunk;
    }
  } finally {
    await reading?.catch(() => {});
  }
}

/** Only the top level has ids of four bytes. */
export const isTopLevel = (id: number): boolean => id > 0xffffff;

/**
 * Cuts a stretch of a segment into elements, and hands each to `onPiece`. It steps into clusters, and over the data of
 * what else is at the top level. The pieces stay valid until `push` is called again.
 */
export class Cutter {
  /** Where in the file the next element starts, and where the chunks so far end. */
  private next: number;
  private reached: number;
  /** The start of an element that the last chunk cut. One of the two may still be lent. */
  private joints: Uint8Array[] = [new Uint8Array(LONGEST_HEADER), new Uint8Array(LONGEST_HEADER)];
  private held = 0;
  private clusterEnd = 0;

  constructor(
    from: number,
    private readonly onPiece: (piece: Piece, isInCluster: boolean) => void,
  ) {
    this.next = from;
    this.reached = from;
  }

  /** Pauses after every few hundred pieces, and after the last. Each time it gives how far into the file it has cut. */
  *push(chunk: Uint8Array): Generator<number> {
    const base = this.reached;
    this.reached += chunk.length;
    while (this.held > 0) {
      const joint = this.joints[0] as Uint8Array;
      const lacking = this.cut(joint.subarray(0, this.held), this.next);
      const from = this.next + this.held - base;
      if (lacking === 0) {
        this.held = 0;
        this.joints.reverse();
      } else if (from === chunk.length) return;
      else this.hold(chunk.subarray(from, from + lacking));
    }
    for (let count = 1; this.next < this.reached && this.held === 0; count++) {
      if (this.cut(chunk, base) > 0) this.hold(chunk.subarray(this.next - base));
      if (count % PIECES_AT_A_TIME === 0) yield Math.min(this.next, this.reached);
    }
    yield this.reached;
  }

  finish(): void {
    const isInCluster = this.next < this.clusterEnd && this.clusterEnd !== Infinity;
    if (this.next !== this.reached || isInCluster) throw new UnusualFile("The file is cut short");
  }

  /** Takes the next element, or says how many more bytes that needs at least. */
  private cut(bytes: Uint8Array, base: number): number {
    const at = this.next - base;
    const element = elementAt(bytes, at);
    if (!element) {
      if (bytes.length - at < LONGEST_HEADER) return 1;
      throw damageAt(this.next);
    }
    const { id, dataStart, end } = element;
    // A cluster of unknown size ends at the next element of the top level.
    if (this.clusterEnd === Infinity && isTopLevel(id)) this.clusterEnd = 0;
    const isInCluster = this.next < this.clusterEnd;
    if (isInCluster) {
      if (isTopLevel(id) || base + end > this.clusterEnd || end - at > LARGEST_BLOCK) throw damageAt(this.next);
      if (end > bytes.length) return end - bytes.length;
    } else if (id === ID.cluster) this.clusterEnd = base + end;
    else if (end === Infinity || (!isTopLevel(id) && id !== ID.void)) throw damageAt(this.next);
    this.next = base + (id === ID.cluster ? dataStart : end);
    this.onPiece({ id, start: at, dataStart, end, bytes, base }, isInCluster);
    return 0;
  }

  private hold(bytes: Uint8Array): void {
    const joint = withRoom(this.joints[0] as Uint8Array, this.held, bytes.length);
    joint.set(bytes, this.held);
    this.joints[0] = joint;
    this.held += bytes.length;
  }
}

export const damageAt = (offset: number): UnusualFile => new UnusualFile(`The file is damaged at byte ${offset}`);

/** The buffer, or a larger one with its first `filled` bytes, so that `more` fit after them. */
export function withRoom(buffer: Uint8Array, filled: number, more: number): Uint8Array {
  if (filled + more <= buffer.length) return buffer;
  const larger = new Uint8Array(Math.ceil((filled + more) * 1.5));
  larger.set(buffer.subarray(0, filled));
  return larger;
}
