declare module "tesseract.js-core/*-lstm.js" {
  export default function create(options: {
    wasmBinary: Uint8Array;
    print(line: string): void;
    printErr(line: string): void;
  }): Promise<import("../../../shared/media/ocr/engines/tesseract.ts").TesseractCore>;
}
