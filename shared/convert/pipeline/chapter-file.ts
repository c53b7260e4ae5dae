import { isMatroska } from "../../media/containers/containers.ts";
import { chaptersText } from "../mux/chapters.ts";
import type { SourceTask } from "./task.ts";

/** Gives the path of a work file with the planned chapters, unless ffmpeg can copy the source's with their ends and tags. */
export async function writeChapters({
  plan: { source, result },
  files,
  workPath,
}: SourceTask): Promise<string | undefined> {
  const { chapterList, container, chapters, duration = 0 } = result;
  if (!chapterList?.length) return undefined;
  const isInOrder = source.chapterList?.every(({ title }, at) => title === chapterList[at]?.title);
  if (isMatroska(container) && source.start <= 0 && source.chapters === chapters && isInOrder) return undefined;
  // Where a Matroska file's clock starts late, its header may state the end in place of the length.
  const length =
    isMatroska(source.container) && duration > source.start ? duration - Math.max(source.start, 0) : duration;
  const path = workPath("chapters.text");
  await files.write(path, new TextEncoder().encode(chaptersText(chapterList, length)));
  return path;
}
