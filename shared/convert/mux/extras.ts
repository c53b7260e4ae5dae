import { messageOf, PlayfitError } from "../../base/errors.ts";
import { parseLanguage } from "../../base/languages/language.ts";
import { nameOf } from "../../base/paths/names.ts";
import { clause, type Message, msg } from "../../base/text/message.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { embedded, type Warning, type Written } from "../../plan/planner/plan.ts";
import type { Substitute } from "../ffmpeg/convert-args.ts";
import { dumpCover, makeSubstitutes, writeCues } from "../pipeline/substitutes.ts";
import type { SourceTask } from "../pipeline/task.ts";
import { type PacketStats, statsOfCues } from "../verify/packet-stats.ts";
import { type Attached, assertAttachable } from "./attachments.ts";
import { type MuxTask, sourceTask } from "./task.ts";

export type TextInput = Substitute & { stats?: PacketStats };

/** What ffmpeg reads beside the inputs. */
export type MuxExtras = {
  /** Text that playfit wrote, by the stream that it becomes. */
  texts: Map<Stream, TextInput>;
  /** The plan's, with each cover as a file of its own. */
  attachments: (Attached & { size: number })[];
  warnings: Warning[];
};

export async function prepareExtras(task: MuxTask): Promise<MuxExtras> {
  const extras: MuxExtras = { texts: new Map(), attachments: [], warnings: [] };
  for (const attached of task.plan.attachments) extras.attachments.push(await withFile(task, attached));
  for (const [at, { isText }] of task.plan.inputs.entries()) {
    const source = sourceTask(task, at);
    const [track] = embedded(source.plan.streams);
    if (!track) continue;
    if (isText) {
      const { warnings, ...text } = await rewriteTextFile(source, track);
      extras.texts.set(track.output, text);
      extras.warnings.push(...warnings);
      continue;
    }
    const { files, stats, warnings } = await makeSubstitutes(source);
    for (const [output, file] of files) extras.texts.set(output, { ...file, stats: stats.get(output) });
    extras.warnings.push(...warnings);
  }
  return extras;
}

async function withFile(task: MuxTask, attached: Attached): Promise<MuxExtras["attachments"][number]> {
  const { from } = attached;
  if (typeof from !== "string" && !from.stream.cover) return { ...attached, size: from.stream.size ?? 0 };
  const path = typeof from === "string" ? from : await dumpCover(sourceTask(task, from.input), from.stream);
  const size = await task.files.read(path, async (source) => source.size);
  assertAttachable(attached.name, size);
  return { ...attached, from: path, size };
}

async function rewriteTextFile(task: SourceTask, { output }: Written): Promise<TextInput & { warnings: Warning[] }> {
  const [{ LARGEST_SUBTITLE_FILE, plainLines, readSubtitles }, { decodeSubtitleFile }] = await Promise.all([
    import("../../media/subtitles/read.ts"),
    import("../../media/subtitles/decode.ts"),
  ]);
  const bytes = await task.files.read(task.input, (source) => source.read(0, LARGEST_SUBTITLE_FILE + 1));
  const language = parseLanguage(output.language)?.code;
  const encoding = task.encodings?.get(0);
  const named = (said: string | Message): Message => msg`"${nameOf(task.input)}": ${said}`;
  let read: ReturnType<typeof readSubtitles>;
  try {
    read = readSubtitles(bytes, { language, encoding, keepsTags: output.codec === "subrip" });
  } catch (error) {
    throw new PlayfitError("unreadable", named(error instanceof PlayfitError ? error : messageOf(error)));
  }
  const warnings = read.warnings.map((sentence): Warning => ({ code: "subtitle-recoded", ...clause(named(sentence)) }));
  if (output.codec !== "ass") return { ...(await writeCues(task, "cues.text", output.codec, read.cues)), warnings };

  // The script stays as it is, for the sake of its styles. ffmpeg knows an event by this one spelling.
  // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/assdec.c#L60
  const script = plainLines(decodeSubtitleFile(bytes, language, encoding).text).replace(
    /^[ \t]*dialogue ?:/gim,
    "Dialogue:",
  );
  const path = task.workPath("script.text");
  await task.files.write(path, new TextEncoder().encode(script));
  return { path, demuxer: "ass", stats: statsOfCues(read.cues), warnings };
}
