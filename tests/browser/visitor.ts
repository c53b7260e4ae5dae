import { readFileSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { tempFolder } from "../support/cli.ts";
import { launch, launchWithProfile } from "./chromium.mjs";
import { staticHost } from "./site.ts";

const PATIENCE_MS = 120_000;
const DESKTOP = { width: 1280, height: 860 };
const PHONE = { width: 360, height: 740 };

export async function site(change?) {
  const host = await staticHost(change);
  onTestFinished(() => void host.close());
  return host;
}

/**
 * One browser for a test file. Each visit is a new private window, or with `profile` an ordinary one that keeps its
 * storage in that folder. It must end with no script error or foreign request.
 */
export function useBrowser(flags?) {
  let browser = null;
  beforeAll(async () => {
    browser = await launch(flags);
  });
  afterAll(() => browser?.close());

  return async function visit(url, { before, profile, ...more } = {}) {
    const options = { viewport: DESKTOP, reducedMotion: "reduce", ...more };
    const context = await (profile ? launchWithProfile(profile, options) : browser.newContext(options));
    context.setDefaultTimeout(Number(process.env.PLAYFIT_PATIENCE ?? PATIENCE_MS));
    const faults = [];
    context.on("weberror", (error) => faults.push(error.error().stack));
    context.on("console", (line) => /Content.Security.Policy/i.test(line.text()) && faults.push(line.text()));
    context.on("request", (request) => !request.url().includes(new URL(url).host) && faults.push(request.url()));
    if (before) await context.addInitScript(before);
    const page = await context.newPage();
    page.on("dialog", (dialog) => dialog.accept());
    onTestFinished(async ({ task }) => {
      if (task.result?.state === "fail" && !page.isClosed()) console.error(await page.locator("body").innerText());
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

export const button = (within, name) => within.getByRole("button", { name, exact: typeof name === "string" });
export const link = (within, name) => within.getByRole("link", { name, exact: typeof name === "string" });
export const see = (within, text) => within.getByText(text).first().waitFor();

export const drop = (page, ...files) => page.getByTestId("file-input").setInputFiles(files);

/** Gives the path of what the control saves, under the name that the page gave it. */
export async function save(page, control = page.getByTestId("download").first()) {
  await control.waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  const path = join(tempFolder(), download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

export const savedText = async (page, control?) => readFileSync(await save(page, control), "utf8");

/** Plays the preview to its end, and gives what was decoded. */
export const playPreview = (page) =>
  page.locator("video").evaluate(async (video) => {
    Object.assign(video, { muted: true, playbackRate: 2 });
    await video.play();
    await new Promise((resolve, reject) => Object.assign(video, { onended: resolve, onerror: reject }));
    const { videoWidth: width, currentTime, webkitAudioDecodedByteCount } = video;
    return { width, seconds: Math.round(currentTime), hasSound: webkitAudioDecodedByteCount > 0 };
  });

/** The screen as it stands has no serious axe finding and fits its window: light on a desktop, dark on a phone. */
export async function inspect(page, name) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  for (const [colorScheme, size] of [
    ["dark", PHONE],
    ["light", DESKTOP],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    const folder = process.env.PLAYFIT_SCREENSHOTS;
    const fullPage = (await page.locator("dialog").count()) === 0;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`), fullPage });
    const { violations, overflow } = await page.evaluate(`axe.run({ preload: false, resultTypes: ["violations"] })
      .then(({ violations }) => ({ violations, overflow: document.documentElement.scrollWidth - innerWidth }))`);
    const serious = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
    expect
      .soft({ serious, overflow: Math.max(overflow, 0) }, `${name}, ${colorScheme}`)
      .toEqual({ serious: [], overflow: 0 });
  }
}
