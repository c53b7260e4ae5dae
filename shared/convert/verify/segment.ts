import { partWith } from "../../media/containers/ebml-writer.ts";
import { ID } from "../../media/containers/matroska.ts";
import { sameBytes } from "../../media/containers/packet.ts";
import { movedChapters, readSegment, tagsBySubject, tiesOf } from "../../media/containers/segment.ts";
import { unlessUnusual } from "../../media/containers/unusual.ts";
import type { Carried } from "../pipeline/carry-segment.ts";
import type { FileAccess } from "../pipeline/task.ts";
import { check } from "./checks.ts";

/** Holds a Matroska result's UID, links, editions, chapters and tags against those that it was to keep. */
export async function checkSegment(files: FileAccess, path: string, { ties, chapters, tags }: Carried): Promise<void> {
  const found = await files.read(path, readSegment);
  const foundTies = tiesOf(found.info);
  const missing = ties.filter(({ bytes }) => !foundTies.some((tie) => sameBytes(tie.bytes, bytes)));
  const problems = await unlessUnusual(async () => [
    missing.length > 0 &&
      (partWith(missing, ID.segmentUid) ? "its segment UID has changed" : "its links to other files have changed"),
    chapters && !sameBytes(movedChapters(found.chapters, 0), chapters) && "its editions or chapters have changed",
    tags && !sameBytes(tagsBySubject(found.tags).ofSegment, tags) && "its tags have changed",
  ]);
  check(problems ?? ["its chapters or tags are damaged"]);
}
