import { MP4_BOXES, type Mp4Box, type PictureMarks } from "../../media/containers/picture-marks.ts";
import type { Tags } from "../../media/info/ffprobe-json.ts";
import type { MediaInfo, Stream } from "../../media/info/media-info.ts";
import type { Warning } from "../../plan/planner/plan.ts";
import type { StreamPair } from "./streams.ts";

/** In seconds. */
const CHAPTER_SLACK = 0.05;
const PLACE_TAGS = ["location", "com.apple.quicktime.location.ISO6709"];

/** How the date, the place, the chapters and the tracks' marks differ from the plan. */
export function markProblems(planned: MediaInfo, result: MediaInfo, pairs: readonly StreamPair[]): string[] {
  // MP4 counts whole seconds.
  const [wanted, found] = [planned, result].map(({ date }) => date?.slice(0, 19));
  return [
    ...(wanted && found !== wanted ? [`its date is ${found ?? "missing"}, not ${wanted}`] : []),
    ...(missingTags(planned.tags, result.tags).some((name) => PLACE_TAGS.includes(name))
      ? ["the place of the recording is missing or changed"]
      : []),
    ...chapterProblems(planned, result),
    ...pairs.flatMap(({ source, output, actual }) =>
      missingMarks(output, actual).map((what) => `stream ${source.index} lacks ${what}`),
    ),
  ];
}

function chapterProblems({ chapterList: wanted = [] }: MediaInfo, { chapterList: found = [] }: MediaInfo): string[] {
  const words = (title: string): string => title.replace(/\s+/g, " ").trim();
  const wrong = wanted.flatMap(({ start, title }, at) => {
    const is = found[at];
    if (!is || (Math.abs(is.start - start) <= CHAPTER_SLACK && words(is.title) === words(title))) return [];
    return [`chapter ${at + 1} is "${is.title}" at ${is.start.toFixed(2)} s, not "${title}" at ${start.toFixed(2)} s`];
  });
  return wrong.slice(0, 1);
}

function missingMarks(output: Stream, actual: Stream): string[] {
  if (output.type === "audio" && actual.type === "audio") {
    return actual.lacksAtmosMark && !output.lacksAtmosMark ? ["its Atmos mark"] : [];
  }
  if (output.type !== "video" || actual.type !== "video" || !output.marks) return [];
  const { stereo, stereoInPackets, projection, besidePackets, boxes = {} } = output.marks;
  const found = actual.marks ?? {};
  return [
    ((stereo && found.stereo !== stereo) || (stereoInPackets && found.stereoInPackets !== stereoInPackets)) &&
      "its 3D mark",
    projection && !hasProjection(found, projection) && "its 360° mark",
    besidePackets && found.besidePackets !== besidePackets && `its ${besidePackets.replace("hdr10-plus", "HDR10+")}`,
    ...(Object.keys(boxes) as Mp4Box[]).map((type) => found.boxes?.[type] !== boxes[type] && MP4_BOXES[type]),
  ].filter((what) => typeof what === "string");
}

function hasProjection({ projection: found }: PictureMarks, wanted: NonNullable<PictureMarks["projection"]>): boolean {
  const isTurnedAlike = wanted.pose.every((angle, at) => Math.abs(angle - (found?.pose[at] ?? 0)) < 0.01);
  return found?.kind === wanted.kind && found.data === wanted.data && isTurnedAlike;
}

/** A container may add a language to a tag's name, or take it off. */
function missingTags(wanted: Tags = {}, found: Tags = {}): string[] {
  const key = ([name, value]: [string, string]): string => `${name.replace(/-[a-z]{3}$/, "")}=${value.trim()}`;
  const there = new Set(Object.entries(found).map(key));
  return Object.entries(wanted).flatMap((tag) => (there.has(key(tag)) ? [] : [tag[0]]));
}

/** A tag that ffmpeg did not write as it was is no reason to give up a film, but is told. */
export function tagWarnings(planned: MediaInfo, result: MediaInfo, pairs: readonly StreamPair[]): Warning[] {
  const lists = [
    { stream: undefined, names: missingTags(planned.tags, result.tags) },
    ...pairs.map(({ source, output, actual }) => ({
      stream: source.index,
      names: missingTags(output.tags, actual.tags),
    })),
  ];
  return lists
    .filter(({ names }) => names.length > 0)
    .map(({ stream, names }) => ({
      code: "metadata-lost",
      stream,
      message: `ffmpeg did not carry over these tags as they were: ${names.join(", ")}`,
    }));
}
