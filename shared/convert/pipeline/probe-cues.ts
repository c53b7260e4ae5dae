import { indexedBlockCounts } from "../../media/containers/matroska-cues.ts";
import type { Probe } from "../../media/info/ffprobe-json.ts";
import { mediaFromProbe, type Probed } from "../../media/info/from-probe.ts";
import { streamsOfType } from "../../media/info/media-info.ts";
import { uncountedRivals } from "../../media/info/purpose.ts";
import type { Tools } from "./task.ts";

const hasSeveralSubtitles = ({ streams = [] }: Probe): boolean =>
  streams.filter(({ codec_type }) => codec_type === "subtitle").length > 1;

/** Reads Matroska's index where only a count can tell two subtitle tracks apart, and the header has none. */
export async function withIndexedBlocks({ files }: Tools, path: string, probed: Probed): Promise<Probed> {
  if (!probed.structure.tracks || !hasSeveralSubtitles(probed.probe)) return probed;
  if (uncountedRivals(streamsOfType(mediaFromProbe(probed).streams, "subtitle")).length === 0) return probed;
  return { ...probed, indexedBlocks: await files.read(path, indexedBlockCounts) };
}
