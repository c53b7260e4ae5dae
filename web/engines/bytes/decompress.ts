import { joinBytes } from "../../../shared/base/bytes/build.ts";

/** Throws if the data is damaged, or as soon as it exceeds `mostBytes`. */
export async function decompress(format: CompressionFormat, bytes: Uint8Array, mostBytes: number): Promise<Uint8Array> {
  const reader = new Blob([bytes.slice()]).stream().pipeThrough(new DecompressionStream(format)).getReader();
  const parts: Uint8Array[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > mostBytes) {
      await reader.cancel();
      throw new RangeError(`The data unpacks to more than ${mostBytes} bytes.`);
    }
    parts.push(next.value);
  }
  return joinBytes(parts);
}
