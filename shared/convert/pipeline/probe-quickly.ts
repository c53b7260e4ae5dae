import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { messageOf } from "../../base/errors.ts";
import { readHeaders } from "../../media/headers/read-headers.ts";
import type { Probed } from "../../media/info/from-probe.ts";
import { probeFile } from "./probe.ts";
import { withIndexedBlocks } from "./probe-cues.ts";
import type { FileAccess, Tools } from "./task.ts";

/** What playfit itself read of a file. With `deferred`, which says why, ffprobe read it too. */
export type ProbeCost = { bytes: number; reads: number; deferred?: string };

type Options = { sparing?: boolean; onCost?(cost: ProbeCost): void };

/**
 * For lists and previews, never for a job: it reads the header itself where it can, and asks ffprobe about the rest.
 * So only ffprobe's way ever refuses a file.
 */
export async function probeQuickly(
  tools: Tools,
  path: string,
  { sparing = true, onCost }: Options = {},
): Promise<Probed> {
  const cost: ProbeCost = { bytes: 0, reads: 0 };
  const read: FileAccess["read"] = (name, use) => tools.files.read(name, (source) => use(counted(source, cost)));
  const counting = { ...tools, files: { ...tools.files, read } };
  try {
    return await withIndexedBlocks(counting, path, await read(path, readHeaders));
  } catch (error) {
    cost.deferred = messageOf(error);
    return await probeFile(counting, path, { sparing });
  } finally {
    onCost?.(cost);
  }
}

const counted = (source: ByteSource, cost: ProbeCost): ByteSource => ({
  size: source.size,
  async read(offset, length) {
    const bytes = await source.read(offset, length);
    cost.reads += 1;
    cost.bytes += bytes.length;
    return bytes;
  },
});
