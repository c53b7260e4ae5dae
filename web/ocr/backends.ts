import type { Backend, OnnxRuntime } from "../../shared/ocr/engines/paddle.ts";

/** Without HTTPS there is no `navigator.gpu`. A software adapter is far slower than wasm. */
async function hasRealAdapter(): Promise<boolean> {
  const adapter = await navigator.gpu?.requestAdapter().catch(() => null);
  return adapter ? !adapter.info?.isFallbackAdapter : false;
}

function backend(provider: "webgpu" | "wasm", build: () => Promise<typeof import("onnxruntime-web")>): Backend {
  const load = async (): Promise<OnnxRuntime> => {
    const runtime = await build();
    runtime.env.wasm.numThreads = 1;
    return runtime;
  };
  return { provider, gpu: provider === "webgpu", load };
}

/** The ways to run PP-OCR here, best first. Each has its own build, as the one for WebGPU is twice the download. */
export async function backends(): Promise<Backend[]> {
  const wasm = backend("wasm", () => import("onnxruntime-web/wasm"));
  return (await hasRealAdapter()) ? [backend("webgpu", () => import("onnxruntime-web/webgpu")), wasm] : [wasm];
}
