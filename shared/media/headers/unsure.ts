/** The reader has met something of which it cannot tell what ffprobe would say. The message names it. */
export class Unsure extends Error {
  override readonly name = "Unsure";
}

export function sure(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Unsure(otherwise);
}

export function known<Value>(value: Value | undefined, otherwise: string): Value {
  sure(value !== undefined, otherwise);
  return value;
}
