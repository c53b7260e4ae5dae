import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { cuesIn, textsIn, writeSup } from "../support/drawn-text.ts";
import { film } from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { button, drop, inspect, link, playPreview, save, see, site, useBrowser } from "./visitor.ts";

const visit = useBrowser();

const stored = (page) =>
  expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");

async function cutOff(page, host) {
  await stored(page);
  host.close();
  await page.context().setOffline(true);
  await page.goto(host.url);
}

async function work(page, path) {
  await drop(page, path);
  await page.getByTestId("start").click();
  const card = page.locator("section", { has: page.getByRole("heading", { name: basename(path) }) });
  return save(page, card.getByTestId("download"));
}

describeWithSamples("after first use", () => {
  thorough("a film is converted and played, and Sintel's subtitles are read, and both again offline", async () => {
    const plain = (text) => text.replace(/<\/?i>/g, "").replace(/\s+/g, " ");
    const truth = cuesIn(readFileSync(samplePath("media/bitmap/sintel.srt"), "utf8")).map(({ text }) => plain(text));
    const source = await film(sandbox().path("film.mkv"));
    const host = await site();
    const page = await visit(host.url);
    const doBoth = async () => {
      await work(page, source);
      expect(await playPreview(page)).toEqual({ width: 320, seconds: 2, hasSound: true });
      expect(textsIn(await work(page, samplePath("media/bitmap/sintel.sup"))).map(plain)).toEqual(truth);
    };
    await doBoth();
    await cutOff(page, host);
    await doBoth();
  });
});

thorough("every engine is stored on request, and one that was never used works offline", async () => {
  const path = sandbox().path("track.sup");
  await writeSup(path, ["Guten Morgen, schöne Grüße"]);
  const host = await site();
  const page = await visit(host.url);
  await link(page, "App").click();
  await see(page, "Not stored yet");
  await inspect(page, "browser");
  await page.getByLabel("Theme").selectOption("Dark");
  await button(page, "Store all now").click();
  await button(page, "All stored").waitFor();

  await cutOff(page, host);
  expect(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme)).toBe("dark");
  await drop(page, path);
  await page.getByLabel("Language").selectOption("German");
  await page.getByTestId("start").click();
  expect(textsIn(await save(page))).toEqual(["Guten Morgen, schöne Grüße"]);
});

test("the page links to the licences of its engines, and has them offline too", async () => {
  const host = await site();
  const page = await visit(host.url);
  await cutOff(page, host);
  await link(page, "App").click();
  await page.getByRole("link", { name: /^Licences/ }).click();
  await page.waitForURL(/licenses\.txt$/);
  expect(await page.locator("body").textContent()).toMatch(/@ffmpeg\/core.*GNU GENERAL PUBLIC LICENSE/s);
});

test("it can be installed, and takes a file that the system opens with it", async () => {
  const before = `Object.defineProperty(window, "launchQueue", { value: { setConsumer: (use) => { window.launch = use; } } })`;
  const page = await visit(`${(await site()).url}#/browser`, { before });
  await stored(page);
  const devtools = await page.context().newCDPSession(page);
  const { installabilityErrors } = await devtools.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.map(({ errorId }) => errorId).filter((id) => id !== "in-incognito")).toEqual([]);
  const { errors, data } = await devtools.send("Page.getAppManifest");
  expect([errors, JSON.parse(data).file_handlers[0].accept["video/x-matroska"]]).toEqual([[], [".mkv", ".mks"]]);

  await page.evaluate(() => launch({ files: [{ getFile: async () => new File(["WEBVTT\n"], "opened.vtt") }] }));
  await page.getByRole("heading", { name: "opened.vtt" }).waitFor();
});

thorough("an update asks before it reloads", async () => {
  let edition = "first";
  const host = await site((name, bytes) => {
    if (name === "index.html") return String(bytes).replace("<body>", `<body data-edition="${edition}">`);
    return name === "sw.js" ? String(bytes).replace(/(index\.html",revision:")/, `$1${edition}`) : bytes;
  });
  const page = await visit(host.url);
  await stored(page);
  await page.reload();
  await stored(page);
  edition = "second";
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await see(page, "A new version is ready");
  expect(await page.locator("body").getAttribute("data-edition")).toBe("first");
  await inspect(page, "update");
  await button(page, "Reload").click();
  await page.locator('body[data-edition="second"]').waitFor();
});
