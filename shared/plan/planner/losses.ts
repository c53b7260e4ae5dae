import type { LossKind } from "../settings/loss-kinds.ts";
import type { Loss } from "./loss.ts";
import type { Warning, WarningCode } from "./plan.ts";

const KIND_OF: Partial<Record<WarningCode, LossKind>> = {
  "resolution-lowered": "resolution",
  "frame-rate-lowered": "frame-rate",
  "hdr-tone-mapped": "dynamic-range",
  "metadata-lost": "metadata",
};

export function lossesOf(warnings: readonly Warning[]): Loss[] {
  return warnings.flatMap(({ code, stream = null, ...said }) => {
    const kind = KIND_OF[code];
    return kind ? { kind, stream, devices: [], needsConsent: kind !== "metadata", ...said } : [];
  });
}
