import { settingsFrom } from "./resolve.ts";
import { policyOf, type Settings } from "./schema.ts";

/** For the tools that only clean tracks and titles: whatever else is configured, nothing is encoded or read by OCR. */
export const TRACKS_ONLY = {
  device: ["any"],
  videoQuality: "match-source",
  videoCodec: "auto",
  maxVideoBitrate: undefined,
  maxTotalBitrate: undefined,
  audioQuality: "match-source",
  maxAudioBitrate: undefined,
  // With no device limit, this keeps further video streams as they are.
  unsupportedVideoPolicy: "convert",
  surround: "keep",
  subMode: "skip",
  // Such small changes are all that these tools are for, and the imports that they meet are usually hard-linked.
  rewriteLinked: true,
} satisfies Partial<Settings>;

/** The same way of working, with no device or rule that would change a file. */
export function withoutPolicy(settings: Settings): Settings {
  return {
    ...settings,
    ...policyOf(settingsFrom({})),
    ...TRACKS_ONLY,
    container: "keep",
    ocrWriteSrtSidecar: false,
    ocrSplitForced: false,
  };
}
