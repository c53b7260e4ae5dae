import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { runnerImport } from "vite";
import { root } from "../../agent/launch/prepare.mjs";
import { launch } from "../browser/chromium.mjs";
import { median, playfit, report, seconds } from "./measure.mjs";
import { hasSamples, sample } from "./samples.mjs";
import { newFolder, serve } from "./served.mjs";

const [FILES, ROUNDS] = [20_000, 3];
const WHAT_IFS = ["Apple TV 4K (3rd gen)", "Chromecast (3rd gen)", "Roku (all)", "Common devices", "Chrome"];

export async function run() {
  const agent = await agentWithIndex();
  const browser = await launch();
  const visit = async (screen) => {
    const context = await browser.newContext({ serviceWorkers: "block", extraHTTPHeaders: agent.headers });
    const page = await context.newPage();
    const scripts = [];
    page.on("response", (response) => response.url().endsWith(".js") && scripts.push(response.body()));
    await page.goto(`http://127.0.0.1:${agent.port}/#/${screen}`, { waitUntil: "networkidle" });
    return { page, scripts };
  };
  await firstScreen(await visit(""));
  const session = await browser.newBrowserCDPSession();
  const cpuOfPages = async () => {
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === "renderer" ? cpuTime * 1000 : 0), 0);
  };
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) rounds.push(await whatIfs(await visit("library"), cpuOfPages));
  const medians = (figure) => WHAT_IFS.map((_, at) => Math.round(median(rounds.map((each) => each[at][figure]))));
  const times = medians("time");
  const detail = `the slowest of ${times.join(", ")} ms, with ${medians("cpu").join(", ")} ms of CPU`;
  report(`planning ${FILES} files again`, detail, Math.max(...times), 3000, " ms");
  if (hasSamples()) await reading(visit);
  await browser.close();
  await agent.stop();
}

/** The library is unmounted, so a scan leaves its index alone. */
async function agentWithIndex() {
  const [library, home] = [join(newFolder(), "unmounted"), newFolder()];
  await (await serve(library, home)).stop();
  const { module } = await runnerImport(join(root, "tests/support/library.ts"));
  module.indexInvented(home, library, FILES);
  return serve(library, home);
}

async function firstScreen({ page, scripts }) {
  await page.getByTestId("file-input").waitFor();
  const sizes = (await Promise.all(scripts)).map((bytes) => gzipSync(bytes).length);
  report(
    "script for the first screen",
    `${sizes.length} files, gzipped`,
    sizes.reduce((a, b) => a + b) / 1000,
    150,
    " kB",
  );
  await page.context().close();
}

/** From the click on a device until the charts show the new plans. */
async function whatIfs({ page }, cpuOfPages) {
  await page.getByText(`of ${FILES.toLocaleString("en")}`).waitFor({ timeout: 300_000 });
  await page.getByRole("button", { name: "Choose devices" }).click();
  const times = [];
  for (const name of WHAT_IFS) {
    const before = await cpuOfPages();
    const time = await page.getByRole("checkbox", { name, exact: true }).evaluate(async (box) => {
      const charts = document.querySelector('[aria-label="What plays where"]');
      const watched = { subtree: true, childList: true, characterData: true };
      const changed = new Promise((resolve) => new MutationObserver(resolve).observe(charts, watched));
      const started = performance.now();
      box.click();
      await changed;
      return performance.now() - started;
    });
    times.push({ time, cpu: (await cpuOfPages()) - before });
    await page.waitForTimeout(1000);
  }
  await page.context().close();
  return times;
}

/** From the click on the start button until the text can be saved, in a new profile that has no engine yet. */
async function reading(visit) {
  const track = sample("ocr/feature.eng.sup");
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const { page } = await visit("");
    await page.getByTestId("file-input").setInputFiles(track);
    const ours = await page.getByTestId("start").evaluate(async (start) => {
      const started = performance.now();
      await new Promise((resolve) => {
        const check = () => document.querySelector("[data-testid=download]") && resolve();
        new MutationObserver(check).observe(document.body, { subtree: true, childList: true });
        start.click();
      });
      return (performance.now() - started) / 1000;
    });
    await page.getByText("Read 1,500 cues").waitFor();
    await page.context().close();
    rounds.push([ours, playfit(["ocr", track, "-o", "out.srt", "--overwrite"])]);
  }
  const [ours, peer] = [0, 1].map((side) => median(rounds.map((pair) => pair[side])));
  report("OCR of 1,500 cues in the page", seconds(ours, peer, "the command line"), ours / peer, 1.5, " times");
}
