import { deflateSync, inflateSync } from "node:zlib";
import type { NativeZlib } from "../../../shared/convert/pipeline/task.ts";

export const inflate = (bytes: Uint8Array, mostBytes: number): Uint8Array =>
  inflateSync(bytes, { maxOutputLength: mostBytes });

let loading: Promise<NativeZlib | undefined> | undefined;

/** Node has no `adler32` for scripts, but offers all of its zlib to addons. Nothing where koffi cannot reach that. */
export function nativeZlib(): Promise<NativeZlib | undefined> {
  loading ??= bind().catch(() => undefined);
  return loading;
}

async function bind(): Promise<NativeZlib> {
  const { default: koffi } = await import("koffi");
  const adler32 = koffi
    .load(null)
    .func("unsigned long adler32(unsigned long sum, const void *bytes, unsigned int length)");
  // zlib looks for the processor's vector instructions when it first packs something, and then sums seven times as fast.
  deflateSync("");
  return { inflate, adler32: (bytes, before) => Number(adler32(before, bytes, bytes.length)) };
}
