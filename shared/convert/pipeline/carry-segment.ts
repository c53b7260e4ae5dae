import { sumBy } from "es-toolkit";
import { joinBytes } from "../../base/bytes/build.ts";
import { type Part, partsOf } from "../../media/containers/ebml-writer.ts";
import { replaceSections } from "../../media/containers/edit/matroska-layout.ts";
import { changedTags } from "../../media/containers/edit/matroska-tags.ts";
import { ID } from "../../media/containers/matroska.ts";
import { projectionOf, withProjections } from "../../media/containers/matroska-marks.ts";
import {
  bytesOfParts,
  movedChapters,
  partOf,
  readSegment,
  tagsBySubject,
  tiesOf,
  withParts,
} from "../../media/containers/segment.ts";
import { UnusualFile, unlessUnusual } from "../../media/containers/unusual.ts";
import { embedded, type Warning } from "../../plan/planner/plan.ts";
import { PROGRAM } from "../ffmpeg/additions.ts";
import { headerChangesOf } from "./header-changes.ts";
import type { FileAccess, SourceTask } from "./task.ts";

// ffmpeg gives a Matroska file a new UID, flattens its chapters and tags, and before 6.1 writes no rotation. The
// source's own are put into its result afterwards, which moves no byte of the film and needs no second copy of it.

/** What a result must have of its source's segment. Chapters and tags are absent where they are left to their writer. */
export type Carried = {
  ties: Part[];
  chapters?: Uint8Array;
  tags?: Uint8Array;
  /** Of the rotated pictures that are copied, in the order of the result's tracks. */
  projections?: (Uint8Array | undefined)[];
};

const AROUND_PROJECTION = 32;

/** The bytes that ffmpeg must leave free before the clusters. */
export const roomToCarry = ({ ties, projections = [] }: Carried): number =>
  bytesOfParts(ties).length + sumBy(projections, (data) => (data ? data.length + AROUND_PROJECTION : 0));

/** `shift` is how much earlier the result's chapters are. With `isAnother`, it gets a UID of its own. */
export async function segmentToCarry(
  { files, input, plan }: SourceTask,
  { shift = 0, isAnother = false },
): Promise<Carried & { warnings: Warning[] }> {
  const { info, tracks, chapters, tags } = await files.read(input, readSegment);
  const warnings: Warning[] = [];
  const unlessDamaged = <Data>(what: string, read: () => Data): Data | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof UnusualFile)) throw error;
      const message = `The source's ${what} are damaged, so the result has only what ffmpeg could read of them`;
      warnings.push({ code: "metadata-lost", message });
      return undefined;
    }
  };
  const changes = { ...headerChangesOf(plan), tracks: new Map() };
  return {
    ties: tiesOf(info).map((tie) => (isAnother && tie.id === ID.segmentUid ? newUid() : tie)),
    chapters: chapters.length > 0 ? unlessDamaged("chapters", () => movedChapters(chapters, shift)) : undefined,
    tags: unlessDamaged(
      "tags",
      () => tagsBySubject(changedTags([bytesOfParts(tags.flatMap(partsOf))], tracks, changes)).ofSegment,
    ),
    projections: embedded(plan.streams)
      .filter(({ output }) => output.type !== "attachment")
      .map(({ source, output }) =>
        output.type === "video" && output.rotation ? projectionOf(tracks, source.index) : undefined,
      ),
    warnings,
  };
}

const newUid = (): Part => partOf(ID.segmentUid, crypto.getRandomValues(new Uint8Array(16)));

function withTies(info: Uint8Array, ties: readonly Part[]): Uint8Array {
  const program = partOf(ID.writingApp, new TextEncoder().encode(PROGRAM));
  return bytesOfParts(withParts(partsOf(info), [program, ...ties]));
}

/** Where the file cannot take them, nothing is written, and verification finds them missing. */
export async function carrySegment(files: FileAccess, path: string, carried: Carried): Promise<void> {
  const { ties, chapters, tags, projections } = carried;
  const edit = await files.read(path, (source) =>
    unlessUnusual(async () => {
      const written = await readSegment(source);
      const sections = new Map<number, Uint8Array[]>();
      if (roomToCarry(carried) > 0) sections.set(ID.info, [withTies(written.info, ties)]);
      if (projections?.some(Boolean)) sections.set(ID.tracks, [withProjections(written.tracks, projections)]);
      if (chapters) sections.set(ID.chapters, [chapters]);
      if (tags) sections.set(ID.tags, [joinBytes([tags, tagsBySubject(written.tags).ofStreams])]);
      return sections.size > 0 ? replaceSections(source, sections) : undefined;
    }),
  );
  if (edit) await files.patch(path, edit.patches);
}
