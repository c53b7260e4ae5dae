import { uniqBy } from "es-toolkit";
import { hasVariant, languageTag, parseLanguage, titleWithRegion } from "../../base/languages/language.ts";
import { containerName, holds, isMp4Family, type WritableContainer } from "../../media/containers/containers.ts";
import { describeStream } from "../../media/info/describe.ts";
import {
  type Attachment,
  type DataStream,
  FLAG_NAMES,
  type MediaInfo,
  NO_FLAGS,
  type TrackFlags,
} from "../../media/info/media-info.ts";
import { tellingParts } from "../../media/info/name-labels.ts";
import type { Reason } from "../devices/reason.ts";
import { fitChapters } from "./chapters.ts";
import { fitTrackMarks } from "./marks.ts";
import { lostBeyondFfmpeg, untouchedBy } from "./own-writer.ts";
import { type Attempt, type Draft, embedded, emptyDraft, type StreamPlan, type Warning } from "./plan.ts";
import { fitFileTags } from "./tags.ts";

/** Attachments and data tracks never force a rewrite, and survive one wherever the container holds them. */
export function planAttachments({ media, rewrite }: Pick<Attempt, "media" | "rewrite">): Draft {
  const draft = emptyDraft();
  for (const source of media.streams) {
    if (source.type !== "attachment" && source.type !== "data") continue;
    if (!rewrite || holdsExtra(rewrite, source)) {
      draft.streams.push({ source, action: "copy", reasons: [], output: source });
      continue;
    }
    const what = source.type === "data" ? "data tracks" : source.cover ? "this cover" : "attachments such as fonts";
    const reason: Reason = {
      code: "container-codec",
      message: `playfit cannot write ${what} into ${containerName(rewrite)}`,
    };
    draft.streams.push({ source, action: "drop", reasons: [reason] });
    const message = `The ${source.type === "data" ? "data track" : "attachment"} (${describeStream(source)}) is dropped`;
    draft.warnings.push({ code: "stream-dropped", stream: source.index, message });
  }
  return draft;
}

function holdsExtra(container: WritableContainer, stream: Attachment | DataStream): boolean {
  if (stream.type === "data") return false;
  return stream.cover
    ? holds(container, "covers") && ["mjpeg", "png"].includes(stream.codec)
    : holds(container, "attachments");
}

export function planTitle(attempt: Attempt): Pick<MediaInfo, "title" | "comment"> & { reasons: Reason[] } {
  const { media, policy, request, container } = attempt;
  const { title, comment } = media;
  if (["ts", "m2ts", "mpg"].includes(container)) return { reasons: [] };
  if (policy.title === "clear" && (title || comment)) {
    return { reasons: [{ code: "title", message: "The settings clear the title and the comment" }] };
  }
  if (policy.title === "name" && request.name && request.name !== title) {
    return {
      title: request.name,
      comment,
      reasons: [{ code: "title", message: `The settings make the title "${request.name}"` }],
    };
  }
  return { title, comment, reasons: [] };
}

export type FileMetadata = Pick<MediaInfo, "date" | "tags" | "chapters" | "chapterList">;

/** That of a file which stays as it is. */
export const fileMetadataOf = ({ date, tags, chapters, chapterList }: MediaInfo): FileMetadata => ({
  date,
  tags,
  chapters,
  chapterList,
});

/** Takes from the file and each track what the container has no place for, and says so. */
export function fitMetadata(
  container: WritableContainer,
  media: MediaInfo,
  streams: StreamPlan[],
  untouched = untouchedBy(media, container, streams),
): Pick<Draft, "streams" | "warnings"> & { file: FileMetadata } {
  const name = containerName(container);
  const lost = new Set<string>();
  const { lost: lostChapters, ...chapters } = fitChapters(container, media);
  const { lost: lostTags, ...tags } = fitFileTags(container, media);
  const ofTracks: Warning[] = [];
  const inside = new Set<StreamPlan>(embedded(streams));

  const fitted = streams.map((plan): StreamPlan => {
    if (!plan.output || !inside.has(plan) || plan.output.type === "attachment") return plan;
    const { output, warnings } =
      untouched.copies && plan.action === "copy"
        ? { output: plan.output, warnings: [] }
        : fitTrackMarks(container, media, plan, plan.output);
    ofTracks.push(...warnings);
    let { title, language } = output;
    const parsed = parseLanguage(language);
    if (parsed && hasVariant(parsed) && !holds(container, "regions")) {
      if (holds(container, "names")) title = titleWithRegion(parsed, title);
      else language = parsed.code;
      lost.add(`the language tag ${languageTag(parsed)}${title ? ", so the track's name has it" : ""}`);
    }
    if (title && !holds(container, "names")) lost.add("track names");
    const flags = heldFlags(container, output.flags);
    for (const flag of FLAG_NAMES) {
      if (flag !== "default" && output.flags[flag] && !flags[flag]) lost.add(`the ${flag.replace("I", " i")} flag`);
    }
    if (!holds(container, "names")) title = undefined;
    const isSame =
      output === plan.output && language === output.language && title === output.title && flags === output.flags;
    return isSame ? plan : { ...plan, output: { ...output, language, flags, title } };
  });
  const warnings = [
    ...lostChapters,
    ...lostTags,
    ...[...lost].map((what) => `${name} has no place for ${what}`),
    ...lostBeyondFfmpeg(media, untouched).map((what) => `ffmpeg cannot carry over ${what}`),
  ].map((message): Warning => ({ code: "metadata-lost", message }));
  const named = streams
    .filter((plan) => inside.has(plan) || plan.sidecar?.endsWith(".mks"))
    .map(({ source }) => source);
  const unnamed = streams.filter(
    ({ source, sidecar }) => sidecar && !named.includes(source) && saysMore(source.title, sidecar),
  );
  for (const { source, sidecar } of uniqBy(unnamed, ({ source }) => source)) {
    const message = `The name "${source.title}" has no place in *${sidecar}`;
    warnings.push({ code: "metadata-lost", stream: source.index, message });
  }
  return { streams: fitted, file: { ...chapters, ...tags }, warnings: [...warnings, ...ofTracks] };
}

function heldFlags(container: WritableContainer, flags: TrackFlags): TrackFlags {
  if (container === "webm") return { ...NO_FLAGS, default: flags.default, forced: flags.forced };
  if (holds(container, "flags"))
    return flags.original && isMp4Family(container) ? { ...flags, original: false } : flags;
  return { ...NO_FLAGS, default: flags.default && isMp4Family(container) };
}

/** A name such as "English (SDH)" says nothing that `.en.sdh.srt` does not. */
const saysMore = (title: string | undefined, ending: string): boolean =>
  tellingParts(title ?? "").some((part) => part !== "full" && !ending.includes(`.${part}.`));
