/** A new file, written at any offset. */
export interface ByteSink {
  /** Writes the parts one after the other. They may be used again once it has ended. */
  write(offset: number, parts: readonly Uint8Array[]): Promise<void>;
}
