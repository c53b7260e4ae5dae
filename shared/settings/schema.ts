import * as z from "zod";
import { customDeviceSchema } from "../devices/device.ts";
import { parseNamedLanguage, parseTrackRules } from "../languages/track-rules.ts";
import { ENGINE_NAMES } from "../ocr/engines/engine.ts";
import { AUDIO_QUALITIES, AUDIO_QUALITY_ALIASES, VIDEO_QUALITIES, VIDEO_QUALITY_ALIASES } from "./presets.ts";
import { bitrate, checkedText, choice, flag, list, text, wholeNumber } from "./values.ts";

/** How a setting shows as a flag. Without `value` it is a switch. */
export type SettingHelp = { help: string; value?: string; short?: string; aliases?: string[]; repeatable?: boolean };

/** A setting with an entry here is also a flag and a `PLAYFIT_*` variable. */
export const settingHelp = z.registry<SettingHelp>();

function setting<Schema extends z.ZodType>(schema: Schema, help: SettingHelp): Schema {
  settingHelp.add(schema as z.ZodType, help);
  return schema;
}

const toggle = (help: string, fallback = false): z.ZodDefault<z.ZodType<boolean>> =>
  setting(flag.default(fallback), { help });

/** The first name is the default. */
function oneOf<const Name extends string>(
  names: readonly [Name, ...Name[]],
  help: string,
  aliases?: Partial<Record<Name, readonly string[]>>,
): z.ZodType<Name> {
  const schema = choice("value", names, aliases).prefault(names[0]);
  return setting(schema, { help, value: names.join("|") });
}

const rules = (help: string, aliases?: string[]): z.ZodOptional<z.ZodType<string>> =>
  setting(checkedText(parseTrackRules).optional(), { help, value: "rules", aliases });

const PASSTHROUGH_CODECS = ["ac3", "eac3", "dts", "truehd"] as const;
const passthrough = list(
  choice("codec", [...PASSTHROUGH_CODECS, "all", "none"], { ac3: ["ac-3"], eac3: ["e-ac-3"] }),
).transform((names): string[] => PASSTHROUGH_CODECS.filter((codec) => names.includes(codec) || names.includes("all")));

export const HARDWARE_FAMILIES = ["nvenc", "qsv", "vaapi", "videotoolbox", "amf"] as const;

/** What a file must become. */
const policyShape = {
  container: oneOf(["auto", "keep", "mp4", "mkv"], "auto keeps the container where the devices play it"),
  passthrough: setting(passthrough.default([]), {
    help: "sound that your receiver or TV decodes: ac3, eac3, dts, truehd, or all",
    value: "codecs",
    repeatable: true,
  }),
  surround: oneOf(["keep", "drop"], "for surround sound that no chosen device plays"),
  keepAudio: rules("audio to keep: eng,de,pt-BR or :org:eng+1"),
  keepSubtitles: rules("subtitles to keep, in the same form, or none"),
  reorder: toggle("put tracks in the order of the keep rules"),
  setDefaultAudio: rules("make the first audio track that matches the default"),
  setDefaultSubtitles: rules("make the first subtitle track that matches the default", ["setDefaultSubs"]),
  originalLanguage: setting(checkedText(parseNamedLanguage).optional(), {
    help: "what org stands for in a rule",
    value: "language",
  }),
  title: oneOf(
    ["keep", "clear", "name"],
    "the container's title: clear also removes the comment, name writes the file's name",
  ),
  allowQualityLoss: toggle("let in-place work lower the resolution, frame rate or dynamic range"),
  videoQuality: oneOf(VIDEO_QUALITIES, "the largest picture, with a bitrate cap to match", VIDEO_QUALITY_ALIASES),
  videoCodec: oneOf(["auto", "h264", "hevc"], "auto copies what fits, and encodes with what loses least", {
    hevc: ["h265"],
  }),
  maxVideoBitrate: setting(bitrate.optional(), { help: "replaces the video preset's cap", value: "rate" }),
  audioQuality: oneOf(AUDIO_QUALITIES, "the highest audio bitrate", AUDIO_QUALITY_ALIASES),
  maxAudioBitrate: setting(bitrate.optional(), { help: "replaces the audio preset's cap", value: "rate" }),
  unsupportedVideoPolicy: oneOf(
    ["ignore", "convert", "fail"],
    "for video streams besides the main one; ignore drops them",
  ),
  primaryVideoStreamIndex: setting(wholeNumber.optional(), {
    help: "the main video stream, counted from 0 among all streams",
    value: "index",
  }),
  subMode: oneOf(
    ["auto", "force", "skip"],
    "read picture subtitles into text where a device cannot show them, always, or never",
  ),
  subtitleFailurePolicy: oneOf(
    ["skip-stream", "fail"],
    "when a subtitle track cannot be read: go on without its text, or fail",
  ),
  ocrFormat: oneOf(["srt", "ass"], "the format of the text, where the container and the devices allow"),
  primaryVideoCriteria: oneOf(["resolution", "bitrate", "fps"], "what marks the main video stream"),
};

/** How the work is done. */
const runShape = {
  hwAccel: oneOf(["auto", "none", ...HARDWARE_FAMILIES], "the hardware encoder; one that fails falls back to software"),
  encoderPreset: oneOf(
    ["medium", "ultrafast", "superfast", "veryfast", "faster", "fast", "slow", "slower"],
    "software encoding speed; a faster one makes a larger file",
  ),
  resizeQuality: oneOf(["lanczos", "fast-bilinear", "bilinear", "bicubic", "spline"], "the software scaler"),
  validateOutput: toggle("on by default; --no-validate-output skips verification, except for in-place work", true),
  skipCodecCheck: toggle("accept a result whose profile or level is not the planned one"),
  trashDays: setting(wholeNumber.default(7), {
    help: "how long a replaced original can be brought back",
    value: "days",
  }),
  workDir: setting(text.optional(), { help: "write work files here, not beside the film", value: "dir" }),
  ffmpeg: setting(text.optional(), { help: "the ffmpeg to use, with ffprobe beside it, or wasm", value: "path" }),
};

const ENGINE_ALIASES = {
  "pp-ocr-v3": ["ppocrv3"],
  "pp-ocr-v4": ["ppocrv4", "pp-ocr", "ppocr"],
  "pp-ocr-v5": ["ppocrv5"],
};
const path = (help: string): z.ZodOptional<z.ZodType<string>> => setting(text.optional(), { help, value: "file" });

/** How picture subtitles are read. */
const ocrShape = {
  ocrEngine: oneOf(["auto", ...ENGINE_NAMES], "auto chooses by language and script", ENGINE_ALIASES),
  ocrDefaultLanguage: setting(checkedText(parseNamedLanguage).optional(), {
    help: "for untagged tracks, in place of detecting it",
    value: "language",
  }),
  ocrDevice: oneOf(["auto", "cpu", "gpu"], "for PP-OCR: cpu never uses a GPU, gpu fails without one"),
  ocrModel: path("your own PP-OCR recognition model, in ONNX form"),
  ocrDictionary: path("the list of characters that came with that model"),
  ocrExternalCommand: setting(text.optional(), {
    help: "what the external engine runs for each picture",
    value: "command",
  }),
  ocrGlyphCache: toggle("on by default; --no-ocr-glyph-cache has the engine read every line", true),
  ocrWriteSrtSidecar: toggle("also save embedded text as an SRT file"),
  ocrSplitForced: toggle("also save a track's forced cues as a file of their own"),
  ocrRoutes: z.record(z.string(), choice("engine", ENGINE_NAMES, ENGINE_ALIASES)).default({}),
};

export const settingsSchema = z.strictObject({
  device: setting(list(text).optional(), {
    help: "models, families, groups or Jellyfin profile files; ID@APP names the player app (default: common)",
    value: "ids",
    short: "d",
    aliases: ["devices", "streamingDevices"],
    repeatable: true,
  }),
  ...policyShape,
  ...runShape,
  ...ocrShape,
  customDevices: z.record(z.string(), customDeviceSchema).default({}),
});

export type Settings = z.output<typeof settingsSchema>;
export type Policy = Pick<Settings, keyof typeof policyShape>;
export type OcrSettings = Pick<Settings, keyof typeof ocrShape>;
export type RunSettings = Pick<Settings, keyof typeof runShape>;

export const FLAGGED_SETTINGS: ({ key: string } & SettingHelp)[] = Object.entries(settingsSchema.shape).flatMap(
  ([key, schema]) => {
    const help = settingHelp.get(schema);
    return help ? [{ key, ...help }] : [];
  },
);
