import { extensionOf, stemOf } from "../../shared/base/paths/names.ts";
import { looksLikeTextSubtitles } from "../../shared/media/subtitles/sniff.ts";
import { explainOnPage } from "../base/explain.ts";
import { blobSource } from "../engines/bytes/blob-source.ts";
import { Failure } from "../kit/notice.tsx";
import { pictureSubtitlesTask } from "./picture-subtitles.tsx";
import type { FileTask } from "./task-list.ts";
import { textSubtitlesTask } from "./text-subtitles.tsx";
import { TaskCard } from "./view.tsx";

const SNIFFED_BYTES = 8192;

/** The two halves of a VobSub may be dropped one after the other. */
const halves = new Map<string, { file: File; leave?(): void }>();

function refused(name: string, message: string, onShown?: (leave: () => void) => void): FileTask {
  return {
    need: () => "nothing",
    verb: () => "",
    work: async () => {},
    view(listed) {
      onShown?.(listed.remove);
      return (
        <TaskCard listed={listed} name={name}>
          <Failure message={message} />
        </TaskCard>
      );
    },
  };
}

function vobSubTask(file: File, others: File[]): (() => FileTask) | undefined {
  const stem = stemOf(file.name).toLowerCase();
  const isIndex = extensionOf(file.name) === "idx";
  const wanted = `${stem}.${isIndex ? "sub" : "idx"}`;
  const beside = others.find(({ name }) => name.toLowerCase() === wanted);
  if (beside && isIndex) return undefined;
  const partner = beside ?? halves.get(wanted)?.file;
  halves.get(wanted)?.leave?.();
  halves.delete(wanted);
  if (partner) return () => pictureSubtitlesTask(isIndex ? { file: partner, idx: file } : { file, idx: partner });
  const message = `VobSub is a pair of files, and the .${extensionOf(wanted)} is missing; drop it here too.`;
  return () => refused(file.name, message, (leave) => halves.set(file.name.toLowerCase(), { file, leave }));
}

/** A video becomes a film to convert, or without `filmTask` a source of subtitles. */
export async function tasksFor(files: File[], filmTask?: (file: File) => FileTask): Promise<(() => FileTask)[]> {
  const taskFor = async (file: File): Promise<(() => FileTask) | undefined> => {
    const head = await blobSource(file).read(0, SNIFFED_BYTES);
    const extension = extensionOf(file.name);
    if (looksLikeTextSubtitles(head)) return () => textSubtitlesTask(file);
    if (extension === "idx" || extension === "sub") return vobSubTask(file, files);
    const isSup = head[0] === 0x50 && head[1] === 0x47;
    return !filmTask || isSup || extension === "sup" || extension === "mks"
      ? () => pictureSubtitlesTask({ file })
      : () => filmTask(file);
  };
  const tasks = files.map((file) =>
    taskFor(file).catch((error: unknown) => () => refused(file.name, explainOnPage(error))),
  );
  return (await Promise.all(tasks)).filter((make) => make !== undefined);
}
