import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { findChromium } from "../launch/programs.mjs";
import { pgs } from "../support/bitmaps.ts";
import { ROOT, tempFolder } from "../support/cli.ts";
import { ffmpeg } from "../support/films.ts";
import { buildSite, serve } from "./site.ts";

const LINES = ["Where did you put the keys?", "They were on the table."];
const QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
const SOFTWARE_GPU = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--enable-features=Vulkan"];

const site = mkdtempSync(join(tmpdir(), "playfit-site-"));
let browser: Browser;

beforeAll(async () => {
  await buildSite(join(ROOT, "tests/browser/page.ts"), site);
  browser = await chromium.launch({ executablePath: findChromium(), args: [...QUIET, ...SOFTWARE_GPU] });
});

afterAll(async () => {
  await browser?.close();
  rmSync(site, { recursive: true, force: true });
});

/** A .sup with one cue of white lines in a black outline. */
async function supOf(lines) {
  const [width, height] = [800, 64 * lines.length];
  const frame = join(tempFolder(), "frame");
  const draw = (text, row) =>
    `drawtext=font=DejaVu Sans:text=${text}:fontsize=44:fontcolor=white:borderw=3:x=20:y=${10 + 64 * row}`;
  const source = [`color=gray:s=${width}x${height}`, "format=gray", ...lines.map(draw)].join(",");
  await ffmpeg(["-f", "lavfi", "-i", source], "-frames:v 1 -f rawvideo -pix_fmt gray", [frame]);
  const levels = readFileSync(frame);
  const pixels = levels.map((level) => (level === levels[0] ? 0 : level > levels[0] ? 1 : 2));
  return pgs([{ time: 1, objects: [{ x: 560, y: 900, width, height, pixels }] }, { time: 3 }]);
}

/** Runs first in each worker. It sets what kind of adapter there seems to be, and reports work sent to the GPU. */
function watchGpu(adapter) {
  if (adapter === "none") GPU.prototype.requestAdapter = async () => null;
  if (adapter === "real") Object.defineProperty(GPUAdapterInfo.prototype, "isFallbackAdapter", { value: false });
  const { dispatchWorkgroups } = GPUComputePassEncoder.prototype;
  GPUComputePassEncoder.prototype.dispatchWorkgroups = function (...counts) {
    GPUComputePassEncoder.prototype.dispatchWorkgroups = dispatchWorkgroups;
    console.info("computed on WebGPU");
    return dispatchWorkgroups.apply(this, counts);
  };
}

async function readInBrowser(lines, options, { adapter = "software", missing } = {}) {
  const { origin, close } = await serve(site, (path, bytes) => {
    if (missing && path.includes(missing)) return undefined;
    return path.startsWith("/assets/worker-") ? `(${watchGpu})("${adapter}");${bytes}` : bytes;
  });
  const context = await browser.newContext();
  onTestFinished(() => context.close().finally(close));
  const isForeign = (url) => new URL(url).origin !== origin;
  const [requests, messages] = [[], []];
  context.on("request", (request) => requests.push(request.url()));
  await context.route(isForeign, (route) => route.abort());
  const page = await context.newPage();
  page.on("console", (message) => messages.push(message.text()));
  // Every worker loads the engine, which on a large machine would starve the other tests.
  await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), lines.length);
  await page.goto(origin);
  // As text, because vitest rewrites import() in a function.
  const given = JSON.stringify([[...(await supOf(lines))], { language: { code: "eng" }, ...options }]);
  const reading = await page.evaluate(`import("/page.js").then(({ read }) => read(...${given}))`);

  expect(requests.filter(isForeign)).toEqual([]);
  await expect.poll(() => page.workers().length, { timeout: 20_000 }).toBe(0);
  const wasm = new Set(requests.flatMap((url) => /([^/]+)-[\w-]{8}\.wasm$/.exec(url)?.[1] ?? []));
  return { ...reading, wasm: [...wasm], usedGpu: messages.includes("computed on WebGPU") };
}

test("Tesseract reads a track in browser workers", async () => {
  expect(await readInBrowser(LINES, {})).toEqual({
    texts: [LINES.join("\n")],
    engine: "tesseract",
    wasm: ["tesseract-core-simd-lstm"],
    usedGpu: false,
  });
});

test.each([
  { adapter: "software", lines: LINES },
  { adapter: "none", lines: ["Hello"] },
])("PP-OCR runs on wasm with adapter $adapter", async ({ adapter, lines }) => {
  expect(await readInBrowser(lines, { engine: "pp-ocr-v4" }, { adapter })).toEqual({
    texts: [lines.join("\n")],
    engine: "pp-ocr-v4",
    wasm: ["ort-wasm-simd-threaded"],
    usedGpu: false,
  });
});

test("PP-OCR runs on WebGPU when the adapter passes for a real one", async () => {
  expect(await readInBrowser(["Hello"], { engine: "pp-ocr-v4" }, { adapter: "real" })).toEqual({
    texts: ["Hello"],
    engine: "pp-ocr-v4",
    wasm: ["ort-wasm-simd-threaded.asyncify"],
    usedGpu: true,
  });
});

test.each([
  { missing: "eng.traineddata", message: /cannot load .*eng\.traineddata.*HTTP 404/ },
  { missing: "worker-", message: /An OCR worker stopped/ },
])("a server without $missing gives an error, not a wait", async ({ missing, message }) => {
  await expect(readInBrowser(["Hello"], {}, { missing })).rejects.toThrow(message);
});
