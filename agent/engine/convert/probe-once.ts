import type { FileState } from "../../base/files/identity.ts";

/** Keeps a job's probes from one try to the next. A `Map` will do. */
export type ProbeCache = { get(key: string): unknown; set(key: string, probe: unknown): void };

/** Reads a file only if the job has not read it as it is now. `part` names a further reading of the same file. */
export async function probeOnce<Probe>(
  cache: ProbeCache | undefined,
  { path, stats }: FileState,
  read: () => Promise<Probe>,
  part?: string,
): Promise<Probe> {
  const key = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs, path, ...(part ? [part] : [])].join(" ");
  const known = cache?.get(key) as Probe | undefined;
  if (known) return known;
  const probe = await read();
  cache?.set(key, probe);
  return probe;
}
