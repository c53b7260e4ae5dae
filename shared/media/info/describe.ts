import { languageName, parseLanguage } from "../../base/languages/language.ts";
import { formatFrameRate } from "../../base/text/units.ts";
import { channelsName, codecName } from "./codecs.ts";
import { type DolbyVision, isAnamorphic, type Stream, type VideoStream } from "./media-info.ts";
import { OBJECT_NAMES } from "./object-sound.ts";

export function dolbyVisionName({ profile, compatibility }: DolbyVision): string {
  return `Dolby Vision profile ${profile}${profile >= 8 ? `.${compatibility}` : ""}`;
}

export function rangeName(video: VideoStream): string {
  if (video.dolbyVision) return dolbyVisionName(video.dolbyVision);
  return video.hdr10Plus ? "HDR10+" : video.transfer.toUpperCase();
}

/** One line for a table, such as "DTS 5.1, English". */
export function describeStream(stream: Stream): string {
  const language = stream.type === "video" ? undefined : parseLanguage(stream.language);
  const parts = [
    ...formatOf(stream),
    language && languageName(language),
    stream.type !== "attachment" && stream.title && `"${stream.title}"`,
    stream.flags.forced && "forced",
  ];
  return parts.filter(Boolean).join(", ");
}

function formatOf(stream: Stream): (string | false | undefined)[] {
  switch (stream.type) {
    case "video":
      return [
        `${codecName(stream.codec)} ${stream.width}x${stream.height}`,
        stream.frameRate !== undefined && formatFrameRate(stream.frameRate),
        stream.variableFrameRate && "variable rate",
        stream.interlaced && "interlaced",
        isAnamorphic(stream) && "anamorphic",
        stream.rotation !== 0 && "rotated",
        stream.closedCaptions && "closed captions",
        stream.chroma !== "4:2:0" && stream.chroma,
        rangeName(stream) === "SDR" ? stream.bitDepth > 8 && `${stream.bitDepth}-bit` : rangeName(stream),
      ];
    case "audio": {
      const name = stream.codec === "dts" && stream.profile ? stream.profile.toUpperCase() : codecName(stream.codec);
      return [
        `${name} ${channelsName(stream.channels)}${stream.objects ? ` with ${OBJECT_NAMES[stream.objects]}` : ""}`,
      ];
    }
    case "attachment":
      return [stream.cover && "cover", stream.fileName];
    default:
      return [codecName(stream.codec)];
  }
}
