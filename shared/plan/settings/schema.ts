import { mapValues } from "es-toolkit";
import * as z from "zod";
import { parseNamedLanguage } from "../../base/languages/track-rules.ts";
import { ENGINE_NAMES } from "../../media/ocr/engines/engine.ts";
import { customDeviceSchema } from "../devices/device.ts";
import { agentShape } from "./agent.ts";
import { exclusionShape } from "./exclusions.ts";
import { device, policyShape } from "./policy.ts";
import { onByDefault, oneOf, optional, type SettingHelp, settingHelp, toggle } from "./setting.ts";
import { trashShape } from "./trash.ts";
import { checkedText, choice, text } from "./values.ts";

export const HARDWARE_FAMILIES = ["nvenc", "qsv", "vaapi", "videotoolbox", "amf"] as const;

/** How the work is done. */
export const runShape = {
  hwAccel: oneOf(["auto", "none", ...HARDWARE_FAMILIES], "the hardware encoder; one that fails falls back to software"),
  encoderPreset: oneOf(
    ["medium", "ultrafast", "superfast", "veryfast", "faster", "fast", "slow", "slower"],
    "software encoding speed; a faster one makes a larger file",
  ),
  resizeQuality: oneOf(["lanczos", "fast-bilinear", "bilinear", "bicubic", "spline"], "the software scaler"),
  validateOutput: onByDefault(
    "--no-validate-output skips verification, except for in-place work",
    "with this off, only in-place work is verified",
  ),
  verify: oneOf(
    ["quick", "full"],
    "quick compares a moment of every 10 seconds with the source; full compares every frame",
  ),
  skipCodecCheck: toggle("accept a result whose profile or level is not the planned one"),
  editInPlace: onByDefault(
    "--no-edit-in-place never writes to a film: a change to its header alone is made in a clone, or by a rewrite",
    "a change to the header alone is written into the film; with this off, it is made in a clone, or by a rewrite",
  ),
  keepMtime: toggle("give the result its source's date; a server that is not connected may then miss the change"),
  workDir: optional(text, "dir", "write work files here, not beside the film"),
  ffmpeg: optional(text, "path", "the ffmpeg to use, with ffprobe beside it, or wasm"),
};

const ENGINE_ALIASES = {
  "pp-ocr-v3": ["ppocrv3"],
  "pp-ocr-v4": ["ppocrv4", "pp-ocr", "ppocr"],
  "pp-ocr-v5": ["ppocrv5"],
};

/** How picture subtitles are read. */
export const ocrShape = {
  ocrEngine: oneOf(["auto", ...ENGINE_NAMES], "auto chooses by language and script", ENGINE_ALIASES),
  ocrDefaultLanguage: optional(
    checkedText(parseNamedLanguage),
    "language",
    "for untagged tracks, in place of detecting it",
  ),
  ocrDevice: oneOf(["auto", "cpu", "gpu"], "for PP-OCR: cpu never uses a GPU, gpu fails without one"),
  ocrModel: optional(text, "file", "your own PP-OCR recognition model, in ONNX form"),
  ocrDictionary: optional(text, "file", "the list of characters that came with that model"),
  ocrExternalCommand: optional(text, "command", "what the external engine runs for each picture"),
  ocrGlyphCache: onByDefault(
    "--no-ocr-glyph-cache has the engine read every line",
    "with this off, the engine reads every line",
  ),
  ocrWriteSrtSidecar: toggle("also save embedded text as an SRT file"),
  ocrSplitForced: toggle("also save a track's forced cues as a file of their own"),
  ocrRoutes: z.record(z.string(), choice("engine", ENGINE_NAMES, ENGINE_ALIASES)).default({}),
};

export const settingsSchema = z.strictObject({
  device,
  ...policyShape,
  ...exclusionShape,
  ...runShape,
  ...trashShape,
  ...ocrShape,
  ...agentShape,
  customDevices: z.record(z.string(), customDeviceSchema).default({}),
});

export type Settings = z.output<typeof settingsSchema>;
export type Policy = Pick<Settings, keyof typeof policyShape>;
export type OcrSettings = Pick<Settings, keyof typeof ocrShape>;
export type RunSettings = Pick<Settings, keyof typeof runShape>;

/** Unset keys are there too, so that spreading the result clears them. */
export function policyOf(settings: Settings): Policy {
  return mapValues(policyShape, (_, key) => settings[key]) as Policy;
}

/** Every id in a `device` key, at the top or in a table. */
export function devicesNamedIn(settings: Settings): string[] {
  const tables = [settings, ...Object.values(settings.libraries), ...Object.values(settings.versions)];
  return tables.flatMap((table) => table.device ?? []);
}

export const FLAGGED_SETTINGS: ({ key: string; agentOnly: boolean } & SettingHelp)[] = Object.entries(
  settingsSchema.shape,
).flatMap(([key, schema]) => {
  const help = settingHelp.get(schema);
  return help ? [{ key, agentOnly: key in agentShape, ...help }] : [];
});
