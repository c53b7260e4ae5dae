import type { Policy } from "./schema.ts";

/** In the order in which a plan lists them. */
export const LOSS_KINDS = [
  "resolution",
  "frame-rate",
  "dynamic-range",
  "dolby-vision",
  "bitrate",
  "object-audio",
  "lossless-audio",
  "channels",
  "subtitle-styling",
  "captions",
  "picture",
  "metadata",
] as const;

export type LossKind = (typeof LOSS_KINDS)[number];

export const allowsLoss = (policy: Pick<Policy, "allowLoss" | "allowQualityLoss">, kind: LossKind): boolean =>
  policy.allowQualityLoss || policy.allowLoss.includes(kind);
