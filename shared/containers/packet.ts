/** One unit of a track's data. Times are in seconds. `data` may be a view on a read buffer. */
export type Packet = { time: number; duration?: number; data: Uint8Array };

/** Stands where bytes of a track are lost. */
export type Damage = { damaged: string; start?: number };

export type Packets = AsyncGenerator<Packet | Damage>;

/** No subtitle packet comes near this size, so a larger one is damage and is never read. */
export const LARGEST_PACKET = 16 * 1024 * 1024;

export const CUT_SHORT = "the file ends in the middle of the track";

/** Always makes a copy, which `slice` does not on Node's buffers. */
export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
