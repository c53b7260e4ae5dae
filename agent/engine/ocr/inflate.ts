import { inflateSync } from "node:zlib";

export const inflate = (bytes: Uint8Array, mostBytes: number): Uint8Array =>
  inflateSync(bytes, { maxOutputLength: mostBytes });
