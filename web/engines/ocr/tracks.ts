import { decodeUnicode, normalizeLines } from "../../../shared/base/text/unicode.ts";
import { type BitmapTrack, openBitmapTracks } from "../../../shared/media/subtitles/bitmap/tracks.ts";
import { blobSource } from "../bytes/blob-source.ts";
import { decompress } from "../bytes/decompress.ts";

/** A film or a subtitle file. A VobSub `.sub` comes with its `.idx`. */
export type SubtitleSource = { file: File; idx?: File };

export async function openTracks({ file, idx }: SubtitleSource): Promise<BitmapTrack[]> {
  const bytes = idx && new Uint8Array(await idx.arrayBuffer());
  return openBitmapTracks({
    source: blobSource(file),
    idx: bytes && normalizeLines(decodeUnicode(bytes) ?? new TextDecoder("latin1").decode(bytes)),
    inflate: (packed, mostBytes) => decompress("deflate", packed, mostBytes),
  });
}
