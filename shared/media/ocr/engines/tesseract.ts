import { PlayfitError } from "../../../base/errors.ts";
import { padded, resize, toPgm } from "../glyphs/render.ts";
import type { OcrEngine, Word } from "./engine.ts";

/** The parts of tesseract.js's WebAssembly core that playfit uses. Using the core itself keeps it in playfit's worker. */
export type TesseractCore = {
  FS: { writeFile(path: string, data: Uint8Array): void; unlink(path: string): void };
  TessBaseAPI: new () => {
    Init(folder: null, language: string, mode: number): number;
    SetVariable(name: string, value: string): void;
    SetImageFile(orientation: number, angle: number): number;
    Recognize(monitor: null): number;
    GetTSVText(page: number): string;
  };
};

const LSTM_ONLY = 1;
const SINGLE_LINE = "7";
const RAW_LINE = "13";
/** The height of capitals that its models read best. */
const BEST_SIZE = 32;

export function tesseractEngine(core: TesseractCore, model: string, trainedData: Uint8Array): OcrEngine {
  core.FS.writeFile(`/${model}.traineddata`, trainedData);
  const api = new core.TessBaseAPI();
  const status = api.Init(null, model, LSTM_ONLY);
  core.FS.unlink(`/${model}.traineddata`);
  if (status !== 0) {
    throw new PlayfitError(
      "ocr-failed",
      `The OCR data for "${model}" is damaged or too old; get a Tesseract 4 or 5 model.`,
    );
  }
  api.SetVariable("tessedit_do_invert", "0");
  api.SetVariable("user_defined_dpi", "300");

  const readAs = (mode: string): Word[] => {
    api.SetVariable("tessedit_pageseg_mode", mode);
    api.SetImageFile(1, 0);
    api.Recognize(null);
    return api
      .GetTSVText(0)
      .split("\n")
      .map((row) => row.split("\t"))
      .flatMap(([level, ...rest]) =>
        level === "5" && rest[10]?.trim() ? [{ text: rest[10].trim(), confidence: Number(rest[9]) / 100 }] : [],
      );
  };
  return {
    async read(image) {
      const scale = Math.min(BEST_SIZE / image.size, 4);
      const scaled =
        scale > 0.8 && scale < 1.2
          ? image
          : resize(image, Math.ceil(image.width * scale), Math.ceil(image.height * scale));
      core.FS.writeFile("/input", toPgm(padded(scaled, 10)));
      const words = readAs(SINGLE_LINE);
      // Its line finder can discard a very short line as noise.
      return words.length > 0 ? words : readAs(RAW_LINE);
    },
  };
}
