import type { FileHandle } from "node:fs/promises";
import { linuxCalls } from "./libc.ts";

const NS_PER_SECOND = 1_000_000_000n;
const UTIME_OMIT = (1n << 30n) - 2n;
/** Node cuts a time down to whole microseconds, so a rounding error would else cost one. */
export const HALF_A_MICROSECOND = 5e-7;

export const modifiedNsOf = async (file: FileHandle): Promise<bigint> => (await file.stat({ bigint: true })).mtimeNs;

/** To the nanosecond where the system's own call is at hand, since that is how a backup compares dates. */
export async function setModified(file: FileHandle, ns: bigint): Promise<void> {
  const libc = process.arch.endsWith("64") ? await linuxCalls() : undefined;
  const times = BigInt64Array.of(0n, UTIME_OMIT, ns / NS_PER_SECOND, ns % NS_PER_SECOND);
  if (libc?.futimens(file.fd, times) === 0) return;
  // Some shares refuse this.
  await file.utimes((await file.stat()).atime, Number(ns / 1000n) / 1e6 + HALF_A_MICROSECOND).catch(() => {});
}
