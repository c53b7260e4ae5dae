/**
 * Gives a buffer's memory back at once, by sending it to nobody. Chromium lets hundreds of megabytes of those that it
 * read from a blob or got in a message pile up before it collects them, and `transfer(0)` does not free them.
 */
export function free({ buffer }: Uint8Array): void {
  // A port that has heard of the other end's closing would not take the buffer, so it is a new one each time.
  const { port1, port2 } = new MessageChannel();
  port2.close();
  port1.postMessage(null, [buffer]);
  port1.close();
}

/** The same bytes in memory that is collected promptly, or in `room`. */
export function rehoused(bytes: Uint8Array, room?: Uint8Array): Uint8Array {
  const copy = room && room.length >= bytes.length ? room.subarray(0, bytes.length) : new Uint8Array(bytes.length);
  copy.set(bytes);
  free(bytes);
  return copy;
}
