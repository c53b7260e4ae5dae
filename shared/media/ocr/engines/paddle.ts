import { PlayfitError } from "../../../base/errors.ts";
import { flag, msg, set } from "../../../base/text/message.ts";
import { padded, resize } from "../glyphs/render.ts";
import type { OcrEngine, Word } from "./engine.ts";

type Tensor = { data: unknown; dims: readonly number[] };
type Session = { inputNames: readonly string[]; run(feeds: Record<string, never>): Promise<Record<string, Tensor>> };

/** The parts that onnxruntime-web and onnxruntime-node have in common. */
export type OnnxRuntime = {
  Tensor: new (type: "float32", data: Float32Array, dims: number[]) => unknown;
  InferenceSession: {
    create(
      model: Uint8Array,
      options: { executionProviders: string[]; logSeverityLevel: 3; intraOpNumThreads: number },
    ): Promise<Session>;
  };
};

export type Accelerator = "auto" | "cpu" | "gpu";

/** One way to run a model. `gpu` is false for a software WebGPU adapter too, which is far slower than wasm. */
export type Backend = { provider: string; gpu: boolean; load(): Promise<OnnxRuntime> };

/** Versions 3 to 5 all take lines of this height. */
const HEIGHT = 48;

/** Opens the model on the first backend that works and that the user allows. */
async function openSession(
  backends: readonly Backend[],
  accelerator: Accelerator,
  model: Uint8Array,
): Promise<[OnnxRuntime, Session]> {
  let cause: unknown;
  const allowed = backends.filter(({ gpu }) => accelerator === "auto" || gpu === (accelerator === "gpu"));
  for (const { provider, load } of allowed) {
    try {
      const runtime = await load();
      // Each worker has a core to itself.
      const options = { executionProviders: [provider], logSeverityLevel: 3 as const, intraOpNumThreads: 1 };
      return [runtime, await runtime.InferenceSession.create(model, options)];
    } catch (error) {
      cause = error;
    }
  }
  const message =
    accelerator === "gpu"
      ? msg`OCR needs a GPU, and none works; install onnxruntime-node beside playfit with the GPU's drivers, or ${set("ocrDevice", "auto")}.`
      : msg`The PP-OCR model cannot be opened; give ${flag("ocrModel")} a text recognition model in ONNX form.`;
  throw new PlayfitError("ocr-failed", message, { cause });
}

/** PP-OCR's recogniser alone: the lines are already cut, so its detector is not needed. */
export async function paddleEngine(
  backends: readonly Backend[],
  accelerator: Accelerator,
  model: Uint8Array,
  dictionary: string,
): Promise<OcrEngine> {
  const [runtime, session] = await openSession(backends, accelerator, model);
  // The model's classes are a blank, the dictionary's lines, and a space.
  const characters = ["", ...dictionary.replace(/\n$/, "").split("\n"), " "];
  return {
    async read(image) {
      const framed = padded(image, Math.ceil(Math.max(image.size * 0.2, (image.size * 1.6 - image.height) / 2)));
      const width = Math.max(Math.round((framed.width * HEIGHT) / framed.height), 16);
      const plane = Float32Array.from(resize(framed, width, HEIGHT).data, (level) => 1 - level / 127.5);
      const input = new Float32Array(plane.length * 3);
      for (let channel = 0; channel < 3; channel++) input.set(plane, channel * plane.length);
      const tensor = new runtime.Tensor("float32", input, [1, 3, HEIGHT, width]) as never;
      const [output] = Object.values(await session.run({ [session.inputNames[0] ?? "x"]: tensor }));
      const classes = output?.dims[2] ?? 0;
      if (!(output?.data instanceof Float32Array) || Math.abs(classes - characters.length) > 1) {
        throw new PlayfitError(
          "ocr-failed",
          msg`The PP-OCR model has ${classes} classes and its dictionary ${characters.length}; give ${flag("ocrDictionary")} the file that came with it.`,
        );
      }
      return decode(output.data, classes, characters);
    },
  };
}

/** CTC: the likeliest class at each step, without repeats and blanks. */
function decode(scores: Float32Array, classes: number, characters: readonly string[]): Word[] {
  const words: Word[] = [];
  let word: Word | undefined;
  let previous = 0;
  for (let step = 0; step < scores.length; step += classes) {
    let best = 0;
    for (let at = 1; at < classes; at++) if ((scores[step + at] ?? 0) > (scores[step + best] ?? 0)) best = at;
    const character = best === previous ? "" : (characters[best] ?? " ");
    previous = best;
    if (character === "") continue;
    if (character.trim() === "") {
      word = undefined;
      continue;
    }
    word ??= { text: "", confidence: 1 };
    if (words.at(-1) !== word) words.push(word);
    word.text += character;
    word.confidence = Math.min(word.confidence, scores[step + best] ?? 0);
  }
  return words;
}
