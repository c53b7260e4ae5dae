import type { ByteSink } from "../../../base/bytes/byte-sink.ts";
import { type RemuxJob, UnusualMatroska } from "./job.ts";

/** Writes a Matroska file from the blocks of others. */
export async function remuxMatroska(_job: RemuxJob, _sink: ByteSink): Promise<void> {
  throw new UnusualMatroska("it is left to ffmpeg");
}
