import { attempt } from "es-toolkit";
import * as z from "zod";
import type { Play } from "../../plan/playback/play.ts";
import { inferredDelivery } from "./inferred-delivery.ts";
import { anyFlag, anyList, anyName, anyNumber, anyText, plainId } from "./lenient.ts";
import type { Delivery } from "./sighting.ts";

// Jellyfin's TranscodeManager.cs writes a log for each run of ffmpeg: the media source as one line of JSON, then the
// command. Neither tells the player, the user or the reasons.

export const TICKS_A_SECOND = 10_000_000;

export type LogName = {
  kind: string;
  sourceId: string;
  /** In ms. It is in the server's time zone, so it serves only to compare two logs. */
  localTime: number;
};

/** What the head of a log tells. */
export type LoggedRun = Delivery &
  Pick<Play, "path" | "audioStream"> & { title?: string; size?: number; lengthMs?: number; isFilm: boolean };

export function readLogName(name: string): LogName | undefined {
  const [, kind, day, time = "", id = ""] =
    /^FFmpeg\.(Transcode|Remux|DirectStream)-([\d-]{10})_([\d-]{8})_([^_]*)_/.exec(name) ?? [];
  const localTime = Date.parse(`${day}T${time.replaceAll("-", ":")}Z`);
  return kind && localTime ? { kind, sourceId: plainId(id), localTime } : undefined;
}

/** The log's enums are numbers, and the API's are names. */
const [AUDIO, VIDEO] = [
  ["0", "Audio"],
  ["1", "Video"],
];

const sourceSchema = z.object({
  Path: z.string().min(1),
  Name: anyName,
  Size: anyNumber,
  Bitrate: anyNumber,
  RunTimeTicks: anyNumber,
  IsRemote: anyFlag,
  IsInfiniteStream: anyFlag,
  MediaStreams: anyList(
    z.object({
      Type: anyText,
      Codec: anyText,
      BitRate: anyNumber,
      Width: anyNumber,
      Channels: anyNumber,
      IsExternal: anyFlag,
    }),
  ),
});

const ENCODED_AS = new Map([
  ["libx264", "h264"],
  ["libx265", "hevc"],
  ["libsvtav1", "av1"],
  ["libvpx-vp9", "vp9"],
  ["libfdk_aac", "aac"],
  ["libmp3lame", "mp3"],
  ["libopus", "opus"],
  ["dca", "dts"],
]);

/** A hardware encoder is named after its codec, as h264_qsv is. */
const codecOf = (encoder?: string): string | undefined => encoder && (ENCODED_AS.get(encoder) ?? encoder.split("_")[0]);

/** The width that a scaler is given, on a GPU or in software (EncodingHelper.cs). */
const WIDTH = /(?:scale|vpp)_\w+=w=(\d+)|scale=trunc\((?:min\(max\(iw\\,ih\*[^\\]{1,40}\\,(?:min\()?)?(\d+)/;

/** Gives nothing if it does not begin with a media source. */
export function readTranscodeLog({ kind }: LogName, head: string): LoggedRun | undefined {
  const lines = head.split("\n", 20).filter((line) => line.trim());
  const first = lines.findIndex((line) => line.startsWith("{"));
  const source = sourceSchema.safeParse(attempt(() => JSON.parse(lines[first] ?? ""))[1]).data;
  if (!source) return undefined;

  // A file's name could pass for options.
  const command = (lines[first + 1] ?? "").replace(/ -i (file:)?"(\\.|[^"\\])*"/g, "");
  const option = (name: string): string | undefined => new RegExp(` ${name} (\\S+)`).exec(command)?.[1];
  const streams = source.MediaStreams.filter(({ IsExternal }) => !IsExternal);
  const picture = streams.find(({ Type = "" }) => VIDEO.includes(Type));
  const isSound = (index: number): boolean => AUDIO.includes(streams[index]?.Type ?? "");
  const audioStream = [...command.matchAll(/ -map 0:(\d+)/g)].map(([, index]) => Number(index)).find(isSound);
  const sound = streams[audioStream ?? streams.findIndex((_, index) => isSound(index))];
  const [videoEncoder, audioEncoder] = [option("-(?:codec|c):v(?::0)?"), option("-(?:codec|c):a(?::0)?")];
  const isSoundMade = kind === "DirectStream" || (kind === "Transcode" && (audioEncoder ?? "copy") !== "copy");
  const [, onGpu, inSoftware] = WIDTH.exec(command) ?? [];
  const rate = Number(option("-maxrate") ?? option("-b:v")) || undefined;
  const delivery = inferredDelivery({
    video: kind === "Transcode" ? "convert" : "copy",
    audio: isSoundMade && (sound || streams.length === 0) ? "convert" : "copy",
    subtitle: kind === "Transcode" && /subtitles=f=|overlay(_\w+)?=/.test(command) ? "burn" : null,
    remote: null,
    file: {
      bitrate: picture?.BitRate ?? source.Bitrate,
      width: picture?.Width,
      videoCodec: picture?.Codec,
      audioCodec: sound?.Codec,
      channels: sound?.Channels,
    },
    sent: {
      bitrate: rate,
      width: Number(onGpu ?? inSoftware) || undefined,
      videoCodec: codecOf(videoEncoder),
      audioCodec: codecOf(audioEncoder),
      channels: Number(option("-ac")) || undefined,
    },
  });
  return {
    ...delivery,
    path: source.Path,
    audioStream: audioStream ?? null,
    title: source.Name,
    size: source.Size,
    lengthMs: source.RunTimeTicks && (source.RunTimeTicks / TICKS_A_SECOND) * 1000,
    // Music and live TV leave the same logs.
    isFilm: (streams.length === 0 || picture !== undefined) && !source.IsInfiniteStream && !source.IsRemote,
  };
}
