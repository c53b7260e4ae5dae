import { isUndefined, omitBy } from "es-toolkit";
import * as z from "zod";
import { kebabCase } from "../../../../shared/base/text/case.ts";
import type { Layer } from "../../../../shared/plan/settings/resolve.ts";
import type { Settings } from "../../../../shared/plan/settings/schema.ts";
import { secret, webAddress, yesOrNo } from "../../../../shared/plan/settings/values.ts";
import type { Sources } from "../../../base/config/load.ts";
import { parsedAs } from "../../options.ts";

/** Flags and TOML keys that playfit has under the same name, with the same values. */
export const SHARED_KEYS: readonly (keyof Settings)[] = [
  "videoQuality",
  "videoCodec",
  "audioQuality",
  "maxVideoBitrate",
  "maxAudioBitrate",
  "unsupportedVideoPolicy",
  "primaryVideoStreamIndex",
  "primaryVideoCriteria",
  "hwAccel",
  "resizeQuality",
  "skipCodecCheck",
  "validateOutput",
  "subMode",
  "subtitleFailurePolicy",
  "ocrDefaultLanguage",
  "ocrEngine",
  "ocrFormat",
  "ocrExternalCommand",
  "ocrWriteSrtSidecar",
  // These two are playfit's own, and its messages advise them.
  "allowQualityLoss",
  "passthrough",
];

const namePart = z
  .string("Give it as text.")
  .trim()
  .regex(/^[^/\\\p{Cc}]*$/u, "It is part of a file's name, so it cannot name a folder.");

/** An empty address or token is how a template leaves one unset. */
const unlessEmpty = (schema: z.ZodType<string>): z.ZodType<string | undefined> =>
  z.preprocess((value) => (value === "" ? undefined : value), schema.optional());

/** Those that only direct-play-nice has. */
export const ownSchema = z
  .object({
    deleteSource: yesOrNo,
    servarrOutputExtension: namePart,
    servarrOutputSuffix: namePart,
    servarrApiUrl: unlessEmpty(webAddress),
    servarrApiKey: unlessEmpty(secret),
    plexRefresh: yesOrNo,
    plexUrl: unlessEmpty(webAddress),
    plexToken: unlessEmpty(secret),
  })
  .partial();

export type OwnSettings = z.output<typeof ownSchema>;

/** Newer than the manual, and not in playfit. Each of these makes the tool do other work. */
export const MISSING_FEATURES = [
  "servarr-language-check",
  "servarr-language-audit",
  "servarr-language-dry-run",
  "servarr-untagged-audio-language",
  "servarr-untagged-subtitle-language",
];

const AUDIT_OPTIONS = [
  "scope",
  "lookback-days",
  "max-searches",
  "episode-ids",
  "no-candidate-cooldown-days",
  "latest-missing-no-candidate-cooldown-days",
  "stale-queue-days",
  "stale-queue-max-removals",
];

/** The same, but these only tune a feature. */
export const MISSING_TUNING = [
  "resize-backend",
  "visual-validate-output",
  "no-visual-validate-output",
  "visual-quality-report",
  "visual-scan-frames",
  "visual-sample-interval",
  "visual-failure-ratio",
  "required-audio-languages",
  "required-subtitle-languages",
  "servarr-language-candidate-policy",
  ...AUDIT_OPTIONS.map((name) => `servarr-language-audit-${name}`),
];

export const flagOf = ([key = ""]: string[]): string => `--${kebabCase(key)}`;

/** What one place gives: playfit's settings as a layer, and those that only direct-play-nice has. */
export type Given = { layer: Sources[number]; own: OwnSettings };

/** Unset keys are left out, so that spreading the result over a lower rank keeps that rank's values. */
export function checkedOwn(values: Record<string, unknown>, place: Layer["place"]): OwnSettings {
  return omitBy(parsedAs(ownSchema, values, place), isUndefined);
}
