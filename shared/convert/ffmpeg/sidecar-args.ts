import { pickBy } from "es-toolkit";
import { bibliographicCode, parseLanguage } from "../../base/languages/language.ts";
import { type Container, isMp4Family } from "../../media/containers/containers.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { sidecarFormat } from "../../media/subtitles/sidecar-name.ts";
import type { SidecarFile, Written } from "../../plan/planner/plan.ts";
import { forStream } from "./encoder-args.ts";
import { dispositionArgs, tagArgs } from "./metadata-args.ts";
import { dropping, fileUrl } from "./runner.ts";

/** The format of the file, as ffmpeg names it. */
export const sidecarMuxer = ({ streams: [first, ...more] }: SidecarFile): string =>
  more.length > 0 ? "matroska" : sidecarFormat(first.output).muxer;

/** An output that holds these streams alone. `specifier` finds each among the inputs. */
export function sidecarArgs(
  file: SidecarFile,
  from: Container,
  path: string,
  specifier: (stream: Written) => string,
): string[] {
  const streams = file.streams.flatMap((stream, at) => [
    ["-map", specifier(stream), ...forStream(at, codecOptions(stream, from))],
    tagArgs(at, tagsOf(stream.output)),
    // A default track in a file beside the film would be preferred to those that play directly.
    dispositionArgs(at, { ...stream.output.flags, default: false }),
  ]);
  // Without a random id in it, the file is known again when the same film is converted once more.
  const format = ["-fflags", "+bitexact", "-f", sidecarMuxer(file)];
  return [...streams, ["-map_metadata", "-1", "-map_chapters", "-1"], format, fileUrl(path)].flat();
}

/** A trimmed MP4 hides up to a second of sound before its start. In Matroska that would play, and make the rest late. */
function codecOptions(stream: Written, from: Container): string[] {
  const { type, codec } = stream.output;
  if (type !== "audio" || !isMp4Family(from)) return ["-c", plainEncoder(stream)];
  // Decoding leaves out just the hidden samples, and PCM and FLAC are none the worse for it. 32-bit FLAC is experimental.
  if (stream.source.codec === "flac") return ["-c", "flac", "-strict", "experimental"];
  if (codec !== stream.source.codec || codec.startsWith("pcm")) return ["-c", codec];
  return ["-c", "copy", ...dropping("lt(pts,0)*lte(pts+duration,0)")];
}

/** For subtitles, and for sound that loses nothing. */
export function plainEncoder({ source, output }: Written): string {
  if (source.codec === output.codec) return "copy";
  return output.codec === "dvd_subtitle" ? "dvdsub" : output.codec;
}

function tagsOf(stream: Stream): Record<string, string> {
  const language = parseLanguage(stream.language);
  const tags =
    stream.type === "attachment"
      ? { filename: stream.fileName, mimetype: stream.mimeType ?? "application/octet-stream" }
      : { language: language && bibliographicCode(language), title: stream.title };
  return pickBy(tags, Boolean) as Record<string, string>;
}
