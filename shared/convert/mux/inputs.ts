import { hasCode, PlayfitError } from "../../base/errors.ts";
import { isKnownLanguage, languageTag, parseLanguage } from "../../base/languages/language.ts";
import { extensionOf, nameOf, stemOf } from "../../base/paths/names.ts";
import { msg } from "../../base/text/message.ts";
import { mediaFromProbe } from "../../media/info/from-probe.ts";
import { type DemuxerOptions, type MediaInfo, NO_FLAGS, type SubtitleStream } from "../../media/info/media-info.ts";
import { formatOf, type ReadableFormat } from "../../media/subtitles/sniff.ts";
import { retagged } from "../../plan/planner/picture.ts";
import { VIDEO_FORMATS } from "../ffmpeg/runner.ts";
import { hasAbility } from "../ffmpeg/trials.ts";
import { probeFile, unknownFormat } from "../pipeline/probe.ts";
import type { Tools } from "../pipeline/task.ts";
import { shifted } from "./chapters.ts";
import type { Chapter } from "./settings.ts";

/** A film, a sound or a subtitle file. `isText` ones are read by playfit itself. */
export type MuxInput = {
  media: MediaInfo;
  chapters: Chapter[];
  isText: boolean;
  /** Its Dolby Vision needs the tag dvh1 in an MP4, and the ffmpeg that read it cannot write that. */
  lacksDvh1?: boolean;
};

const FORMATS = `${VIDEO_FORMATS},aac,ac3,eac3,dts,dtshd,truehd,mlp,flac,mp3,wav,w64,aiff,caf,wv,tta,sup`;

const TEXT_CODECS: Record<ReadableFormat, string> = {
  srt: "subrip",
  vtt: "webvtt",
  ass: "ass",
  microdvd: "text",
  sami: "text",
};

const BARE_VIDEO = /^(h?26[45]|avc|hevc)$/;

export async function describeInput(tools: Tools, path: string): Promise<MuxInput> {
  const { head, size } = await tools.files.read(path, async (source) => ({
    head: await source.read(0, 8192),
    size: source.size,
  }));
  const format = formatOf(head);
  if (format) return { media: textFile(path, size, TEXT_CODECS[format]), chapters: [], isText: true };

  const opening = await openingOf(tools, path);
  const probed = await probeFile({ ...tools, opening }, path).catch((error: unknown) => {
    throw error instanceof PlayfitError && hasCode(error, "not-video", "truncated") ? unusable(path, error) : error;
  });
  const media = { ...mediaFromProbe(probed), opening };
  const chapters = shifted(media.chapterList ?? [], -media.start);
  // ffmpeg starts each file at zero, but a track that was saved alone still runs by its film's clock.
  const keepsItsClock = media.streams.every(
    ({ type }) => type !== "video" && (type !== "audio" || media.container === "mkv"),
  );
  const startError = (media.startError ?? 0) + (keepsItsClock ? media.start : 0);
  const streams = media.streams.map((stream, _, { length }) =>
    stream.type === "subtitle" && length === 1 && !stream.language ? namedBy(path, stream) : stream,
  );
  const dvh1 = streams.find((each) => each.type === "video" && retagged({ container: "mp4" }, each).tag === "dvh1");
  const lacksDvh1 = dvh1 && !(await hasAbility(tools.ffmpeg, "dvh1-tag", path, dvh1.index));
  return { media: { ...media, startError, streams }, chapters, isText: false, lacksDvh1 };
}

function unusable(path: string, error: PlayfitError): PlayfitError {
  const { kind, evidence } = error.data;
  const ofInput =
    kind === "unknown-format" ? unknownFormat("a film, a sound or subtitles that playfit", evidence) : error;
  const advice = BARE_VIDEO.test(extensionOf(path))
    ? "It is a bare video stream, which holds no times; give the file that it was taken from."
    : ofInput;
  return new PlayfitError(error.code, msg`"${nameOf(path)}": ${advice}`);
}

async function openingOf({ files }: Tools, path: string): Promise<DemuxerOptions> {
  const extension = extensionOf(path);
  if (extension === "sub") {
    throw new PlayfitError("not-video", `"${nameOf(path)}" is half of a VobSub pair; give its .idx file instead.`);
  }
  if (extension !== "idx") return { formats: FORMATS };
  for (const companion of ["sub", "SUB", "Sub"].map((ending) => path.slice(0, -3) + ending)) {
    const isThere = await files.read(companion, async () => true).catch(() => false);
    if (isThere) return { formats: "vobsub,mpeg", companion };
  }
  throw new PlayfitError("not-found", `"${nameOf(path)}" needs "${stemOf(path)}.sub" beside it; add that file.`);
}

function textFile(path: string, size: number, codec: string): MediaInfo {
  const track = namedBy(path, { type: "subtitle", index: 0, codec, flags: NO_FLAGS });
  return { container: "other", size, start: 0, chapters: 0, streams: [track] };
}

/** Takes from a name such as `Film.de.forced.srt` what the media servers would. */
function namedBy(path: string, track: SubtitleStream): SubtitleStream {
  const endings = stemOf(path).split(".").slice(1);
  const isPurpose = (word: string): boolean => /^(forced|sdh|cc)$/i.test(word);
  const last = endings.findLastIndex((word) => !isPurpose(word));
  const purposes = endings.slice(last + 1).map((word) => word.toLowerCase());
  const language = parseLanguage(endings[last]);
  const hearingImpaired = purposes.some((word) => word !== "forced");
  return {
    ...track,
    language: language && isKnownLanguage(language) ? languageTag(language) : undefined,
    flags: { ...track.flags, forced: purposes.includes("forced"), hearingImpaired },
  };
}
