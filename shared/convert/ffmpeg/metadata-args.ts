import { pickBy } from "es-toolkit";
import { bibliographicCode, hasVariant, languageTag, parseLanguage } from "../../base/languages/language.ts";
import { type Container, isMatroska, isMp4Family } from "../../media/containers/containers.ts";
import { languagePlaceholder } from "../../media/containers/finish.ts";
import { FILE_TEXTS } from "../../media/containers/header-changes.ts";
import { stereoStretch } from "../../media/containers/picture-marks.ts";
import { DISPOSITIONS, FLAG_NAMES, type Stream, type TrackFlags } from "../../media/info/media-info.ts";
import { type Layout, losesDolbyVision, type Plan, type Written } from "../../plan/planner/plan.ts";
import { roomArgs } from "./additions.ts";

/** In Matroska these would become tags, and be false. */
const MP4_BRANDS = ["major_brand", "minor_version", "compatible_brands"];

/** `chaptersFrom` is the input that has the chapters. */
export function fileMetadataArgs(plan: Plan, chaptersFrom = 0): string[] {
  const { source, result } = plan;
  const changed = FILE_TEXTS.filter((key) => result[key] !== source[key]);
  return [
    // Tracks start without tags, so that a re-encoded one cannot inherit the old bitrate from Matroska's statistics.
    ["-map_metadata", "0", "-map_metadata:s", "-1", "-map_chapters", result.chapters > 0 ? `${chaptersFrom}` : "-1"],
    ...changed.flatMap((key) => ["-metadata", `${key}=${result[key] ?? ""}`]),
    ...carriedArgs(plan),
  ].flat();
}

/** The date, and the room for what is added after ffmpeg. They follow the tracks' own arguments. */
export function carriedArgs(layout: Layout): string[] {
  const { date, container } = layout.result;
  return [
    // ffmpeg would read a date without a zone as the server's local time.
    ...(date ? ["-metadata", `creation_time=${date}`] : []),
    ...(isMatroska(container) ? MP4_BRANDS.flatMap((name) => ["-metadata", `${name}=`]) : []),
    ...roomArgs(layout),
  ];
}

export const tagArgs = (index: number, tags: Record<string, string>): string[] =>
  Object.entries(tags).flatMap(([key, value]) => [`-metadata:s:${index}`, `${key}=${value}`]);

export function dispositionArgs(index: number, flags: TrackFlags): string[] {
  const names = FLAG_NAMES.filter((flag) => flags[flag]).map((flag) => DISPOSITIONS[flag]);
  return [`-disposition:${index}`, names.join("+") || "0"];
}

export function streamMetadataArgs(
  stream: Written,
  index: number,
  from: Container,
  to: Container,
  input = 0,
): string[] {
  const { source, output, action } = stream;
  const keepsTags = action === "copy" && isMatroska(from) && isMatroska(to) && !losesDolbyVision(stream);
  const inherited = keepsTags ? [`-map_metadata:s:${index}`, `${input}:s:${source.index}`] : [];
  if (output.type === "attachment") return output.cover ? [`-disposition:${index}`, "attached_pic"] : inherited;

  const tags = {
    ...(keepsTags ? {} : output.tags),
    // ffmpeg must know it, since the layout changes the meaning of Matroska's display size.
    stereo_mode: isMatroska(to) && output.type === "video" ? output.marks?.stereo : undefined,
    language: languageArg(output, to),
    title: output.title,
    // ffprobe and the media servers read an MP4 track's name from here.
    // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/movenc.c#L2916
    handler_name: isMp4Family(to) ? output.title : undefined,
  };
  return [
    ...inherited,
    ...squareArgs(stream, index, to),
    ...tagArgs(index, pickBy(tags, Boolean)),
    // Without this on every stream, ffmpeg makes the first of each kind the default.
    // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/fftools/ffmpeg_opt.c#L2309
    dispositionArgs(index, output.flags),
  ].flat();
}

/** A copy would otherwise get the stretched pixels that ffmpeg sees in a 3D picture from Matroska. */
function squareArgs({ source, output, action }: Written, index: number, to: Container): string[] {
  if (action !== "copy" || source.type !== "video" || output.type !== "video" || isMatroska(to)) return [];
  const isStretched = stereoStretch(source.marks) !== 1 && output.pixelAspect === 1;
  return isStretched ? [`-aspect:${index}`, `${output.width}:${output.height}`] : [];
}

/** Containers take three-letter codes only; anything else would be dropped. */
function languageArg({ language: spelled }: Stream, container: Container): string | undefined {
  const language = parseLanguage(spelled);
  if (!language) return undefined;
  if (isMatroska(container) && hasVariant(language)) {
    return languagePlaceholder(bibliographicCode(language), languageTag(language));
  }
  // QuickTime turns the code into a number of its own, from a table that has the bibliographic forms.
  if (container === "mov") return bibliographicCode(language);
  if (/^[a-z]{3}$/.test(spelled ?? "")) return spelled;
  return container === "mp4" ? language.code : bibliographicCode(language);
}
