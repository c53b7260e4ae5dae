import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { LINES, putPictureFilm } from "../agent/pictures.ts";
import { sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { cuesIn, DIALOGUE, textsIn, writeSup } from "../support/drawn-text.ts";
import { srt } from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { button, drop, inspect, link, save, savedText, see, site, useBrowser } from "./visitor.ts";

const visit = useBrowser();
const textsOf = async (page) => cuesIn(await savedText(page)).map(({ text }) => text);

/** Waits for the writes that have begun, since a reload would cut those off. */
const storedReadings = (page) =>
  page.evaluate(async () => {
    const resultOf = (request) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const database = await resultOf(indexedDB.open("playfit"));
    return resultOf(database.transaction(["works", "readings"]).objectStore("readings").count());
  });

async function readSup(page, texts) {
  const path = sandbox().path("track.sup");
  await writeSup(path, texts);
  await drop(page, path);
  await page.getByTestId("start").click();
  await link(page, "Review and correct").click();
}

thorough("cues are corrected by keyboard, a shape in the whole track, and the work outlives a reload", async () => {
  const page = await visit(`${(await site()).url}#/subtitles`);
  await see(page, "Nothing has been read yet");
  await inspect(page, "subtitles-empty");
  // No engine knows these signs, which puts the last cue in doubt.
  await readSup(page, [...DIALOGUE, "☃ ❄ ✂"]);
  const focused = () => page.locator(":focus").inputValue();
  await page.getByLabel("Text at 0:00:09.0, in doubt").and(page.locator(":focus")).waitFor();
  expect(
    await page
      .locator("textarea")
      .first()
      .evaluate((area) => area === document.activeElement),
  ).toBe(true);
  expect(
    await page
      .locator("canvas")
      .first()
      .evaluate((canvas) => canvas.width),
  ).toBeGreaterThan(100);
  await inspect(page, "review");

  await page.keyboard.press("Control+A");
  await page.keyboard.type("<script>x</script> & snow");
  await page.keyboard.press("Enter");
  await see(page, "None in doubt");
  expect(await focused()).toBe(DIALOGUE[0]);
  await page.locator(":focus").fill(DIALOGUE[0].replace("would", "ωould"));
  await button(page, /^Read this “w” as “ω” in all \d cues/).waitFor();
  await page.keyboard.press("Control+Enter");
  await page.keyboard.press("ArrowDown");
  expect(await focused()).toBe(DIALOGUE[1].replaceAll("w", "ω"));
  await page.keyboard.type("oops");
  await page.keyboard.press("Escape");

  await expect.poll(() => storedReadings(page)).toBe(1);
  await page.reload();
  const corrected = [...DIALOGUE.map((text) => text.replaceAll("w", "ω")), "<script>x</script> & snow"];
  expect(await textsOf(page)).toEqual(corrected);
  expect(await savedText(page, button(page, "Download WebVTT"))).toContain("&lt;script&gt;x&lt;/script&gt; &amp; snow");
  expect(await savedText(page, button(page, "Download ASS"))).toContain(`,,${corrected[0]}\n`);
  await button(page, /^Stop reading/).click();
  expect((await textsOf(page))[0]).toBe(DIALOGUE[0]);

  await link(page, "Subtitles").click();
  await link(page, "track.sup").waitFor();
  await inspect(page, "subtitles-kept");
  await button(page, "Remove the work on track.sup").click();
  await button(page, "Remove").click();
  await see(page, "Nothing has been read yet");
});

thorough("two tabs keep each other's corrections, and a reading in another language is a work of its own", async () => {
  const page = await visit((await site()).url, { serviceWorkers: "block" });
  await readSup(page, ["Hotel", "Radio"]);
  await page.getByLabel("Text at 0:00:01.0").waitFor();
  await expect.poll(() => storedReadings(page)).toBe(1);
  const other = await page.context().newPage();
  await other.goto(page.url());
  await other.getByLabel("Text at 0:00:01.0").fill("There.");
  await see(page, "Edited");
  await page.getByLabel("Text at 0:00:03.0").fill("Here.");
  expect(await textsOf(page)).toEqual(["There.", "Here."]);

  await link(page, "Convert").click();
  await page.getByLabel("Language").selectOption("German");
  await page.getByTestId("start").click();
  await see(page, "Read 2 cues in German");
  await link(page, "Subtitles").click();
  await see(page, "an unknown language, 2 cues");
  await see(page, "German, 2 cues");
});

test("a file that has gone since it was dropped gets a message", async () => {
  const path = sandbox().path("track.sup");
  await writeSup(path, ["Hello"]);
  const page = await visit((await site()).url, { serviceWorkers: "block" });
  await drop(page, path);
  await page.getByLabel("Track", { exact: true }).waitFor();
  rmSync(path);
  await page.getByTestId("start").click();
  await see(page, /The file cannot be read.*choose it again/);
});

thorough("with full storage the page says so, and the corrections are kept and stored once there is room", async () => {
  const { url } = await site();
  const page = await visit(url, { serviceWorkers: "block" });
  const devtools = await page.context().newCDPSession(page);
  const { origin } = new URL(url);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  await readSup(page, LINES);
  await page.getByLabel("Text at 0:00:01.0").fill("Mine.");
  await see(page, /storage is full.*Download it before you leave/);
  await link(page, "Convert").click();
  expect(await textsOf(page)).toEqual(["Mine.", LINES[1]]);

  await devtools.send("Storage.overrideQuotaForOrigin", { origin });
  await link(page, "Review and correct").click();
  await page.getByLabel("Text at 0:00:03.0").fill("Also mine.");
  await page.getByText(/storage is full/).waitFor({ state: "detached" });
  await page.reload();
  expect(await textsOf(page)).toEqual(["Mine.", "Also mine."]);
});

thorough("a film's track, a text file in a code page and a wrong file, all at once", async () => {
  const box = sandbox();
  const text = "Grüße aus Köln, schöne Tage für alle!";
  writeFileSync(
    box.path("OLD.SRT"),
    Buffer.from(srt(["00:00:01,000", "00:00:02,000", text]).replaceAll("\n", "\r\n"), "latin1"),
  );
  writeFileSync(box.path("wrong.sup"), "Nothing of the kind.");
  const page = await visit(`${(await site()).url}#/subtitles`);
  await drop(page, await putPictureFilm(box.path("Film.mkv")), box.path("OLD.SRT"), box.path("wrong.sup"));
  await see(page, /in no format that holds picture subtitles\. Give a \.sup/);
  await page.getByTestId("start").click();
  expect(textsIn(await save(page, page.getByTestId("download").nth(1)))).toEqual([text]);
  const read = await save(page);
  expect([basename(read), textsIn(read)]).toEqual(["Film.en.srt", LINES]);
  await inspect(page, "subtitles-read");
});

test("a worker that cannot start gives an error, not a wait", async () => {
  const path = sandbox().path("track.sup");
  await writeSup(path, ["Hello"]);
  const host = await site((name, bytes) => (name.includes("worker-") ? undefined : bytes));
  const page = await visit(host.url, { serviceWorkers: "block" });
  await drop(page, path);
  await page.getByTestId("start").click();
  await see(page, "An OCR worker stopped; reload the page");
});

describeWithSamples("Sintel", () => {
  const words = (text) => cuesIn(text).map((cue) => cue.text.replace(/<\/?i>/g, "").replace(/\s+/g, " "));

  thorough("is read from a VobSub pair that is dropped one half at a time", async () => {
    const page = await visit((await site()).url);
    await drop(page, samplePath("media/bitmap/sintel.idx"));
    await see(page, "the .sub is missing; drop it here too");
    await drop(page, samplePath("media/bitmap/sintel.sub"));
    await page.getByTestId("start").click();
    expect(words(await savedText(page))).toEqual(words(readFileSync(samplePath("media/bitmap/sintel.srt"), "utf8")));
    expect(await page.getByRole("alert").count()).toBe(0);
  });
});
