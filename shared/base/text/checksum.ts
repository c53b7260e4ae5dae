/** Folds one number into a running 32-bit FNV-1a checksum. It detects accidents, not tampering. */
export function foldChecksum(checksum: number, value: number): number {
  return Math.imul(checksum ^ value, 0x01000193) >>> 0;
}

export function foldText(text: string): number {
  let checksum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) checksum = foldChecksum(checksum, text.charCodeAt(at));
  return checksum;
}

export const textChecksum = (text: string): string => foldText(text).toString(16).padStart(8, "0");
