import { PlayfitError } from "../../../shared/base/errors.ts";
import { flag, msg, set } from "../../../shared/base/text/message.ts";
import type { Routing } from "../../../shared/media/ocr/engines/routes.ts";
import { type OcrOutcome, type OcrSupport, unreadableTracks } from "../../../shared/media/ocr/preflight.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import type { OcrSettings } from "../../../shared/plan/settings/schema.ts";
import { splitCommand } from "../../base/config/split-command.ts";
import { installedModels } from "./models.ts";

// What can be known of OCR without starting it.

export function routingOf({ ocrEngine, ocrRoutes, ocrDevice, ocrModel }: OcrSettings): Routing {
  // Only PP-OCR runs on a GPU or takes a model file, so asking for either is asking for it.
  const wantsPaddle =
    ocrEngine === "auto" && (ocrDevice === "gpu" || (ocrModel !== undefined && Object.keys(ocrRoutes).length === 0));
  return {
    engine: wantsPaddle ? "pp-ocr-v4" : ocrEngine,
    routes: ocrRoutes,
    ownModel: ocrModel !== undefined,
    models: [...installedModels().keys()],
  };
}

export function assertOcrSettings(settings: OcrSettings): void {
  const engines = [settings.ocrEngine, ...Object.values(settings.ocrRoutes)];
  if (engines.includes("external") && splitCommand(settings.ocrExternalCommand ?? "").length === 0) {
    throw new PlayfitError("usage", msg`The external OCR engine needs a command; ${set("ocrExternalCommand")}.`);
  }
  const unpackaged = engines.find((name) => name === "pp-ocr-v3" || name === "pp-ocr-v5");
  if (unpackaged && !settings.ocrModel) {
    throw new PlayfitError(
      "usage",
      msg`Only pp-ocr-v4 comes with playfit; for ${unpackaged} ${set("ocrModel")} and ${flag("ocrDictionary")}.`,
    );
  }
  if (settings.ocrDevice === "gpu" && settings.ocrEngine === "tesseract") {
    throw new PlayfitError(
      "usage",
      msg`Tesseract cannot use a GPU; ${set("ocrEngine", "pp-ocr-v4")} or ${flag("ocrDevice", "auto")}.`,
    );
  }
}

/** The tracks of a plan whose language has no OCR data. */
export function predictedFailures(
  { streams }: Plan,
  settings: OcrSettings,
  moreModels: readonly string[] = [],
): [number, OcrOutcome][] {
  assertOcrSettings(settings);
  const support = ocrSupportOf(settings);
  return unreadableTracks(
    streams.flatMap(({ action, source }) => (action === "ocr" ? source : [])),
    { ...support, models: [...support.models, ...moreModels] },
  );
}

export const ocrSupportOf = (settings: OcrSettings): OcrSupport => ({
  ...routingOf(settings),
  defaultLanguage: settings.ocrDefaultLanguage,
});
