import { expect, test } from "vitest";
import { sandbox } from "../support/cli.ts";
import { whenThorough } from "../support/depth.ts";
import { textsIn, writeSup } from "../support/drawn-text.ts";
import { SOFTWARE_GPU } from "./chromium.mjs";
import { drop, save, site, useBrowser } from "./visitor.ts";

const visit = useBrowser(SOFTWARE_GPU);

/** Runs first in each worker, and reports the first work that is sent to the GPU. */
function watchGpu() {
  const { dispatchWorkgroups } = GPUComputePassEncoder.prototype;
  GPUComputePassEncoder.prototype.dispatchWorkgroups = function (...counts) {
    GPUComputePassEncoder.prototype.dispatchWorkgroups = dispatchWorkgroups;
    console.info("computed on WebGPU");
    return dispatchWorkgroups.apply(this, counts);
  };
}

test.each([
  ...whenThorough({ adapter: "real", engine: "Automatic", wasm: "ort-wasm-simd-threaded.asyncify", usedGpu: true }),
  { adapter: "software", engine: "Automatic", wasm: "tesseract-core-simd-lstm", usedGpu: false },
  { adapter: "software", engine: "PP-OCR on the processor", wasm: "ort-wasm-simd-threaded", usedGpu: false },
])(
  "with a $adapter adapter, $engine reads two lines on $wasm",
  async ({ adapter, engine, wasm, usedGpu }) => {
    const lines = ["Hello", "Night"];
    const path = sandbox().path("two.sup");
    await writeSup(path, lines);
    const host = await site((name, bytes) => (/worker-.*js/.test(name) ? `(${watchGpu})();${bytes}` : bytes));
    // The only adapter here is a software one, which is told to pass for a real one. One worker gets both lines at once.
    const before = `Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 });
    if (isSecureContext) Object.defineProperty(GPUAdapterInfo.prototype, "isFallbackAdapter", { value: ${adapter === "software"} });`;
    const page = await visit(host.url, { before, serviceWorkers: "block" });
    // A software GPU takes over a minute on a busy machine.
    page.setDefaultTimeout(300_000);
    const messages = [];
    page.on("console", (message) => messages.push(message.text()));
    await drop(page, path);
    await page.getByLabel("Language").selectOption("English");
    await page.getByLabel("Engine").selectOption(engine);
    await page.getByTestId("start").click();
    expect(textsIn(await save(page))).toEqual(lines);
    expect(host.sent.flatMap((name) => /([^/]+)-[\w-]{8}\.wasm$/.exec(name)?.[1] ?? [])).toEqual([wasm]);
    expect(messages.includes("computed on WebGPU")).toBe(usedGpu);
    await expect.poll(() => page.workers().length).toBe(0);
  },
  400_000,
);
