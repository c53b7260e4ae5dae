import { bigEndianBytes, joinBytes } from "../../base/bytes/build.ts";
import { ascii, type ByteSource, bigEndian, type Patch } from "../../base/bytes/byte-source.ts";
import { children, textIn } from "./ebml.ts";
import { element, voidElement } from "./ebml-writer.ts";
import { ID, openMatroska, readSection, trackEntries } from "./matroska.ts";
import { type Box, boxAt, findBoxes, packedLanguage } from "./mp4.ts";

// What ffmpeg cannot be told to write is patched into the new file's header afterwards, without moving a byte.

/** What one track of the result must be, in track order. */
export type TrackFinish = { switchedOff: boolean; withoutDolbyVision: boolean; language?: string };

const PLACEHOLDER_GAP = "####";

/** A language value just long enough to be overwritten by both of Matroska's language elements. */
export const languagePlaceholder = (code: string, tag: string): string => `${code}${PLACEHOLDER_GAP}${tag}`;

export async function matroskaPatches(source: ByteSource, tracks: readonly TrackFinish[]): Promise<Patch[]> {
  const file = await openMatroska(source);
  const section = file && (await readSection(source, file, ID.tracks));
  if (!section) return [];
  return trackEntries(section).flatMap((entry, index) =>
    children(section.bytes, entry).flatMap((each): Patch[] => {
      const offset = section.offset + each.start;
      if (each.id === ID.blockAdditionMapping && tracks[index]?.withoutDolbyVision) {
        return [{ offset, bytes: voidElement(each.end - each.start) }];
      }
      const [code, tag] = (each.id === ID.language && textIn(section.bytes, each)?.split(PLACEHOLDER_GAP)) || [];
      if (!code || !tag) return [];
      return [{ offset, bytes: joinBytes([element(ID.language, code), element(ID.languageBcp47, tag)]) }];
    }),
  );
}

export async function mp4Patches(source: ByteSource, tracks: readonly TrackFinish[]): Promise<Patch[]> {
  const [movie] = await findBoxes(source, undefined, "moov");
  const patches: Patch[] = [];
  for (const [index, track] of (movie ? await findBoxes(source, movie, "trak") : []).entries()) {
    // ffmpeg switches on the first subtitle track of an MP4 when none is the default.
    // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/movenc.c#L6676
    const header = tracks[index]?.switchedOff ? await boxAt(source, track, "tkhd") : undefined;
    if (header) {
      const [flags = 0] = await source.read(header.dataStart + 3, 1);
      patches.push({ offset: header.dataStart + 3, bytes: Uint8Array.of(flags & ~1) });
    }
    patches.push(...(await languagePatch(source, track, tracks[index]?.language)));
    const entries = tracks[index]?.withoutDolbyVision && (await boxAt(source, track, "mdia", "minf", "stbl", "stsd"));
    if (entries) {
      const bytes = await source.read(entries.dataStart, Math.min(entries.end - entries.dataStart, 16_384));
      const at = ascii(bytes, 0, bytes.length).search(/(?<=\0\0\0 )dv[cvw]C/);
      if (at >= 0) patches.push({ offset: entries.dataStart + at, bytes: new TextEncoder().encode("free") });
    }
  }
  return patches;
}

const NO_LANGUAGE = 0x7fff;

/** In MOV, ffmpeg leaves out a language that its table of Macintosh codes spells otherwise, as it does French. */
async function languagePatch(source: ByteSource, track: Box, code = ""): Promise<Patch[]> {
  const header = /^[a-z]{3}$/.test(code) ? await boxAt(source, track, "mdia", "mdhd") : undefined;
  if (!header || bigEndian(await source.read(header.end - 4, 2), 0, 2) !== NO_LANGUAGE) return [];
  return [{ offset: header.end - 4, bytes: Uint8Array.from(bigEndianBytes(packedLanguage(code), 2)) }];
}
