import type * as z from "zod";
import { parseNamedLanguage, parseTrackRules } from "../../base/languages/track-rules.ts";
import { LOSS_KINDS } from "./loss-kinds.ts";
import { passthrough } from "./passthrough.ts";
import { AUDIO_QUALITIES, AUDIO_QUALITY_ALIASES, VIDEO_QUALITIES, VIDEO_QUALITY_ALIASES } from "./presets.ts";
import { oneOf, optional, setting, several, toggle } from "./setting.ts";
import { bitrate, checkedText, choice, list, text, wholeNumber } from "./values.ts";

export const device = setting(list(text).optional(), {
  help: "models, families, groups or Jellyfin profile files; ID@APP names the player app (default: common)",
  value: "ids",
  short: "d",
  aliases: ["devices", "streamingDevices"],
  repeatable: true,
});

const rules = (help: string, aliases?: string[]): z.ZodOptional<z.ZodType<string>> =>
  setting(checkedText(parseTrackRules).optional(), { help, value: "rules", aliases });

/** What a file must become. */
export const policyShape = {
  container: oneOf(["auto", "keep", "mp4", "mkv"], "auto keeps the container where the devices play it"),
  passthrough: setting(passthrough.default([]), {
    help: "sound that your receiver or TV decodes: ac3, eac3, dts, truehd, or all; shield:all or shield:ac3+dts for one device",
    value: "codecs",
    repeatable: true,
  }),
  surround: oneOf(["keep", "drop"], "for surround sound that no chosen device plays"),
  keepAudio: rules("audio to keep: eng,de,pt-BR or :org:eng+1"),
  keepSubtitles: rules("subtitles to keep, in the same form, or none"),
  reorder: toggle("put tracks in the order of the keep rules"),
  setDefaultAudio: rules("make the first audio track that matches the default"),
  setDefaultSubtitles: rules("make the first subtitle track that matches the default", ["setDefaultSubs"]),
  originalLanguage: optional(
    checkedText(parseNamedLanguage),
    "language",
    "the film's own language, which org stands for in a rule",
  ),
  tagOriginalAudio: toggle("give the film's sound the original language where it has no language tag"),
  title: oneOf(
    ["keep", "clear", "name"],
    "the container's title: clear also removes the comment, name writes the file's name",
  ),
  allowLoss: several(
    choice("kind of loss", LOSS_KINDS),
    "kinds",
    `losses that in-place work may cause: ${LOSS_KINDS.join(", ")}`,
  ),
  allowQualityLoss: toggle("let in-place work cause every kind of loss"),
  maxWork: oneOf(
    ["transcode", "audio", "remux"],
    "the costliest action that may run; a file that needs more is left alone",
  ),
  rewriteLinked: toggle("rewrite a hard-linked file even for a small change that no device needs"),
  videoQuality: oneOf(VIDEO_QUALITIES, "the largest picture, with a bitrate cap to match", VIDEO_QUALITY_ALIASES),
  videoCodec: oneOf(["auto", "h264", "hevc"], "auto copies what fits, and encodes with what loses least", {
    hevc: ["h265"],
  }),
  maxVideoBitrate: optional(bitrate, "rate", "replaces the video preset's cap"),
  maxTotalBitrate: optional(bitrate, "rate", "for a slow line: all streams together stay under it over any 10 seconds"),
  audioQuality: oneOf(AUDIO_QUALITIES, "the highest audio bitrate", AUDIO_QUALITY_ALIASES),
  maxAudioBitrate: optional(bitrate, "rate", "replaces the audio preset's cap"),
  unsupportedVideoPolicy: oneOf(
    ["ignore", "convert", "fail"],
    "for video streams besides the main one; ignore drops them",
  ),
  primaryVideoStreamIndex: optional(wholeNumber, "index", "the main video stream, counted from 0 among all streams"),
  subMode: oneOf(
    ["auto", "force", "skip"],
    "read picture subtitles into text where a device cannot show them, always, or never",
  ),
  ocrLanguages: rules("picture subtitles to read, such as eng,de; the others are kept, unread"),
  subtitleFailurePolicy: oneOf(
    ["skip-stream", "fail"],
    "when a subtitle track cannot be read: go on without its text, or fail",
  ),
  ocrFormat: oneOf(["srt", "ass"], "the format of the text, where the container and the devices allow"),
  primaryVideoCriteria: oneOf(["resolution", "bitrate", "fps"], "what marks the main video stream"),
};
