import type { Backend, OnnxRuntime } from "../../../shared/media/ocr/engines/paddle.ts";
import { fetchAsset } from "../assets.ts";
import { PROGRAMS } from "../programs.ts";

function backend(provider: string, wasm: string, build: () => Promise<typeof import("onnxruntime-web")>): Backend {
  const load = async (): Promise<OnnxRuntime> => {
    const [runtime, binary] = await Promise.all([build(), fetchAsset(wasm)]);
    runtime.env.wasm.numThreads = 1;
    runtime.env.wasm.wasmBinary = await binary.arrayBuffer();
    return runtime;
  };
  return { provider, gpu: provider === "webgpu", load };
}

/** The ways to run PP-OCR, best first. Each has its own build, as the one for WebGPU is twice the download. */
export const BACKENDS = [
  backend("webgpu", PROGRAMS.onnxForGpu, () => import("onnxruntime-web/webgpu")),
  backend("wasm", PROGRAMS.onnx, () => import("onnxruntime-web/wasm")),
];
