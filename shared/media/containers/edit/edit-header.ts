import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import type { FileEdit } from "../../../base/bytes/file-edit.ts";
import { buffered } from "../buffered-source.ts";
import type { HeaderChanges } from "../header-changes.ts";
import { ID, trackEntries } from "../matroska.ts";
import { looksLikeMp4 } from "../mp4.ts";
import { UnusualFile, unlessUnusual } from "../unusual.ts";
import { editFaults } from "./edit-faults.ts";
import { changedInfo, changedTracks } from "./matroska-fields.ts";
import { placeSections } from "./matroska-layout.ts";
import { readOutline, sectionsOf } from "./matroska-outline.ts";
import { changedTags } from "./matroska-tags.ts";
import { placeMovie, readMovie } from "./mp4-layout.ts";
import { withFileTexts } from "./mp4-texts.ts";
import { withTrackChanges } from "./mp4-tracks.ts";

const HEADER_READ = 16 * 1024;

/**
 * The few bytes that make these changes to a Matroska, WebM, MP4 or MOV file, or nothing if it must be rewritten. Where
 * it can, an edit also makes the file a little longer, since Sonarr and Radarr read it again only if its size differs.
 */
export async function editHeader(file: ByteSource, changes: HeaderChanges): Promise<FileEdit | undefined> {
  const source = buffered(file, HEADER_READ);
  // Where the proof cannot read the file as it is, no edit of it could be verified.
  if ((await editFaults(source, { patches: [], size: file.size }, changes)).length > 0) return undefined;
  const edit = looksLikeMp4(await source.read(0, 8)) ? editMp4 : editMatroska;
  return unlessUnusual(() => edit(source, changes));
}

async function editMatroska(source: ByteSource, changes: HeaderChanges): Promise<FileEdit> {
  const outline = await readOutline(source);
  const [tracks = new Uint8Array()] = sectionsOf(outline, ID.tracks);
  const count = trackEntries({ bytes: tracks, offset: 0 }).length;
  if ([...changes.tracks.keys()].some((index) => index >= count)) throw new UnusualFile("A stream is not a track");
  const sections = new Map<number, Uint8Array[]>([
    [ID.info, sectionsOf(outline, ID.info).map((info) => changedInfo(info, changes))],
    [ID.tracks, [changedTracks(tracks, changes)]],
    [ID.tags, changedTags(sectionsOf(outline, ID.tags), tracks, changes)],
  ]);
  return placeSections(source, outline, sections);
}

async function editMp4(source: ByteSource, changes: HeaderChanges): Promise<FileEdit> {
  const file = await readMovie(source);
  const tracked = withTrackChanges(file.movie, changes.tracks, file.isQuickTime);
  return placeMovie(source, file, withFileTexts(tracked, changes, file.isQuickTime));
}
