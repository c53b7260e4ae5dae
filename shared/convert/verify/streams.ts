import { languageTag, parseLanguage } from "../../base/languages/language.ts";
import { formatCount } from "../../base/text/units.ts";
import { containerName, isMp4Family } from "../../media/containers/containers.ts";
import { type MediaInfo, type Stream, streamsOfType, type VideoStream } from "../../media/info/media-info.ts";
import { isStockName } from "../../media/info/track-names.ts";
import { embedded, type Layout, type Written } from "../../plan/planner/plan.ts";
import { masterDisplay } from "../ffmpeg/encoder-args.ts";
import { markProblems } from "./marks.ts";

export type StreamPair = Written & { actual: Stream };

const TYPES = ["video", "audio", "subtitle", "attachment"] as const;

/** Each planned stream with the one that was written. Containers may move attachments, so types are matched apart. */
export function pairStreams(plan: Layout, result: MediaInfo): StreamPair[] {
  return TYPES.filter((type) => type !== "attachment").flatMap((type) => {
    const written = streamsOfType(result.streams, type);
    return embedded(plan.streams)
      .filter(({ output }) => output.type === type)
      .flatMap((stream, at) => (written[at] ? [{ ...stream, actual: written[at] }] : []));
  });
}

/** How the result's header differs from the plan. */
export function headerProblems(plan: Layout, result: MediaInfo): string[] {
  const planned = plan.result;
  if (result.container !== planned.container) {
    return [`it is ${containerName(result.container)}, not ${containerName(planned.container)}`];
  }
  const counts = TYPES.flatMap((type) => {
    const [found, wanted] = [result, planned].map((media) => streamsOfType(media.streams, type).length);
    return found === wanted ? [] : [`it has ${formatCount(found ?? 0, `${type} stream`)}, not ${wanted}`];
  });
  if (counts.length > 0) return counts;
  const pairs = pairStreams(plan, result);
  return [
    ...(isMp4Family(result.container) && planned.indexFirst && !result.indexFirst
      ? ["its index is not at the front"]
      : []),
    ...(result.chapters < planned.chapters
      ? [`it has ${formatCount(result.chapters, "chapter")}, not ${planned.chapters}`]
      : []),
    ...markProblems(planned, result, pairs),
    ...pairs.flatMap(({ source, output, actual }) => {
      const found = factsOf(actual);
      return Object.entries(factsOf(output))
        .filter(([name, wanted]) => wanted !== undefined && !agree(found[name], wanted))
        .map(([name, wanted]) => `the ${name} of stream ${source.index} is ${found[name] ?? "missing"}, not ${wanted}`);
    }),
  ];
}

type Facts = Record<string, string | number | boolean | undefined>;

/** Matroska rounds a pixel's shape to whole display pixels. */
function agree(found: Facts[string], wanted: Facts[string]): boolean {
  const fractional =
    typeof found === "number" && typeof wanted === "number" && !(Number.isInteger(found) && Number.isInteger(wanted));
  return fractional ? Math.abs(found / wanted - 1) < 0.01 : found === wanted;
}

/** A fact that the plan leaves undefined is not checked. */
function factsOf(stream: Stream): Facts {
  if (stream.type === "video") return { codec: stream.codec, ...pictureFacts(stream) };
  const language = parseLanguage(stream.language);
  return {
    codec: stream.codec,
    language: language && languageTag(language),
    // In MP4 such a name cannot be told from the one that a muxer writes unasked.
    name: stream.title && !isStockName(stream.title.trim()) ? stream.title.trim() : undefined,
    "default flag": stream.flags.default,
    "forced flag": stream.flags.forced,
    "channel count":
      stream.type === "audio" && stream.profile !== "he-aacv2" && !stream.changesFormat ? stream.channels : undefined,
  };
}

function pictureFacts(video: VideoStream): Facts {
  return {
    size: `${video.width}x${video.height}`,
    "pixel shape": video.pixelAspect,
    rotation: video.rotation,
    "bit depth": video.bitDepth,
    "dynamic range": video.transfer,
    "Dolby Vision profile": video.dolbyVision?.profile ?? "none",
    "mastering display": video.mastering && masterDisplay(video.mastering),
    "light level": video.lightLevel?.maxContent
      ? `${video.lightLevel.maxContent}/${video.lightLevel.maxAverage}`
      : undefined,
  };
}
