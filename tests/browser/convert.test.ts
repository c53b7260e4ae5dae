import { spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { LINES, putPictureFilm } from "../agent/pictures.ts";
import { sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { film, probe, streamHash, topBoxes } from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { LAN_NAME } from "./chromium.mjs";
import { englishTexts } from "./converted.ts";
import { button, drop, inspect, link, playPreview, save, see, site, useBrowser } from "./visitor.ts";

const visit = useBrowser();
const codecsOf = async (path) => (await probe(path)).streams.map((stream) => stream.codec_name);

/** Runs the command that the page shows, in the sandbox. */
async function runEqualCommand(page, box) {
  const line = await page.locator("pre").first().innerText();
  const words = spawnSync("sh", ["-c", `printf '%s\\n' ${line}`], { encoding: "utf8" })
    .stdout.trim()
    .split("\n");
  expect(words[0]).toBe("playfit");
  return box.succeed(words.slice(1));
}

test("a newcomer drops a film, sees why it will not play, and gets one that does", async () => {
  const box = sandbox();
  const audio = [
    { codec: "dca", layout: "5.1(side)", language: "eng" },
    { language: "ger", title: "<b>Ton</b>" },
  ];
  const name = `<img src=x onerror=alert(1)> it's "$HOME".mkv`;
  const source = await film(box.path(name), { audio, subtitles: [{ language: "eng" }] });
  const page = await visit((await site()).url);
  await see(page, "Common devices");
  await inspect(page, "convert-empty");

  await drop(page, source);
  await see(page, "Convert sound");
  expect(await page.getByRole("heading", { name }).count()).toBe(1);
  expect(await page.locator("main img, main b").count()).toBe(0);
  await button(page, /cannot play DTS/)
    .first()
    .click();
  await see(page.getByRole("status"), /cannot play DTS/);
  await inspect(page, "convert-planned");

  // The plan follows the devices and the tracks.
  await button(page, "Choose devices").click();
  await page.getByLabel("Nvidia Shield (2019)", { exact: true }).check();
  await page.getByLabel("Player app on Nvidia Shield (2019)").selectOption("With Plex");
  await inspect(page, "devices");
  await button(page, "Done").click();
  await page.getByRole("columnheader", { name: "Nvidia Shield (2019) with Plex" }).waitFor();
  await button(page, /^Remove Nvidia/).click();
  await page.getByLabel(/^Keep AC-3/).uncheck();
  await see(page, "You left this track out");
  await page.getByText("Options", { exact: true }).click();
  await page.getByLabel("Unplayed surround sound").selectOption("Drop");
  await page.getByLabel("Keep audio").fill("no such tongue");
  await page.locator('[aria-invalid="true"]').waitFor();
  await page.getByLabel("Keep audio").fill("");

  await page.getByTestId("start").click();
  const result = await save(page);
  expect(await playPreview(page)).toEqual({ width: 320, seconds: 2, hasSound: true });
  await inspect(page, "convert-done");
  expect(await streamHash(result, "v:0")).toBe(await streamHash(source, "v:0"));
  expect(topBoxes(result).indexOf("moov")).toBeLessThan(topBoxes(result).indexOf("mdat"));
  expect(await box.succeed(["plan", result])).toMatchObject({ action: "none" });

  await page.getByText("The same as a command").click();
  const { output } = await runEqualCommand(page, box);
  expect(basename(output)).toBe(name.replace(".mkv", ".mp4"));
  expect(await codecsOf(result)).toEqual(await codecsOf(output));
  expect((await codecsOf(result)).slice(0, 2)).toEqual(["h264", "aac"]);
});

thorough("several files are each converted or explained, and a picture is encoded for this browser", async () => {
  const box = sandbox();
  const old = await film(box.path("old.avi"), { video: "-c:v mpeg4", audio: [{ codec: "mp2" }] });
  const fine = await film(box.path("fine.mp4"), { audio: [{ codec: "aac" }], more: ["-movflags", "+faststart"] });
  writeFileSync(box.path("cut.mkv"), readFileSync(await film(box.path("whole.mkv"))).subarray(0, 30_000));
  writeFileSync(box.path("notes.mkv"), "Not a film at all.");
  writeFileSync(box.path("empty.mp4"), "");
  const page = await visit((await site()).url);
  await button(page, "This browser").click();
  await drop(page, old, fine, ...["cut.mkv", "notes.mkv", "empty.mp4"].map((name) => box.path(name)));
  const card = (name) => page.locator("section", { has: page.getByRole("heading", { name }) });
  await see(card("old.avi"), "This browser cannot play MPEG-4");
  await see(card("fine.mp4"), "Plays as it is");
  await see(card("cut.mkv"), /truncated.*get a new copy/);
  await see(card("notes.mkv"), /not a video file.*check that it plays/);
  await see(card("empty.mp4"), /is empty/);
  await inspect(page, "convert-many");

  await page.getByTestId("start").click();
  expect(basename(await save(page))).toMatch(/^old\./);
  expect(await playPreview(page)).toEqual({ width: 320, seconds: 2, hasSound: true });
  expect(await page.getByTestId("download").count()).toBe(1);

  // The command learns of this browser from the file that the page shows beside it.
  await page.getByText("The same as a command").click();
  writeFileSync(box.path("this-browser.toml"), await page.locator("pre").nth(1).innerText());
  expect(await runEqualCommand(page, box)).toMatchObject({ action: "transcode" });

  await button(page, "Make a checked copy").click();
  const copy = await save(page, card("fine.mp4").getByTestId("download"));
  expect([basename(copy), readFileSync(copy).equals(readFileSync(fine))]).toEqual(["fine (playfit).mp4", true]);
});

thorough("a film's picture subtitles become text, and a correction goes into the next conversion", async () => {
  const source = await putPictureFilm(sandbox().path("Film.mkv"));
  const page = await visit((await site()).url);
  await drop(page, source);
  await page.getByTestId("start").click();
  // The subtitles are files of their own, which leaving the page would lose.
  await save(page);
  await inspect(page, "convert-sidecars");
  const letsGo = () => page.evaluate(() => dispatchEvent(new Event("beforeunload", { cancelable: true })));
  expect(await letsGo()).toBe(false);
  await save(page, link(page, /^Film\.en\.sup/));
  expect(await englishTexts(page)).toEqual(LINES);
  await save(page, link(page, /^Film\.de\.srt/));
  expect(await letsGo()).toBe(true);

  await link(page, /^Review the text/).click();
  await page.getByLabel("Text at 0:00:01.0").fill("Corrected.");
  await link(page, "Convert").click();
  await button(page, "Convert again").click();
  await see(page, "Done and checked");
  expect(await englishTexts(page)).toEqual(["Corrected.", LINES[1]]);
});

thorough("a conversion shows its progress, and stops when it is cancelled", async () => {
  const source = await film(sandbox().path("long.mkv"), {
    seconds: 200,
    size: "640x360",
    video: "-c:v mpeg4",
    audio: [],
  });
  const page = await visit((await site()).url);
  await drop(page, source);
  await page.getByTestId("start").click();
  await see(page, /\d+% · [\d.]+× speed · .* left/);
  await inspect(page, "convert-running");
  await button(page, "Cancel").click();
  await expect.poll(() => page.workers().length).toBe(0);
  expect(await page.getByTestId("start").innerText()).toBe("Convert");
  expect(await page.getByTestId("download").or(page.getByRole("alert")).count()).toBe(0);
});

test("over plain HTTP a file over the limit is still planned, and is told why and what to do", async () => {
  const huge = await film(sandbox().path("huge.mov"));
  // A hole of 5 GB, which takes no disk space, before the index at the end.
  const bytes = readFileSync(huge);
  const index = bytes.lastIndexOf("moov") - 4;
  const hole = Buffer.from("\0\0\0\x01free\0\0\0\0\0\0\0\0");
  hole.writeBigUInt64BE(BigInt(5e9), 8);
  writeFileSync(huge, Buffer.concat([bytes.subarray(0, index), hole]));
  truncateSync(huge, index + 5e9);
  appendFileSync(huge, bytes.subarray(index));
  const page = await visit((await site()).url.replace("127.0.0.1", LAN_NAME));
  await drop(page, huge);
  await see(page, /cannot write to the disk, so it takes films of up to 1 GB.*HTTPS.*Run this command/);
  await see(page, /cannot play AC-3/);
  expect(await page.locator("pre").innerText()).toBe("playfit convert huge.mov huge.mp4 --device common");
  expect(await page.getByTestId("start").count()).toBe(0);
  await inspect(page, "convert-too-large");
});

thorough("too little memory and a missing engine each get a plain message, and can be tried again", async () => {
  const source = await film(sandbox().path("film.mkv"));
  const starving = `const { slice } = Uint8Array.prototype;
  Uint8Array.prototype.slice = function (...range) {
    if (range.length === 0 && this.length > 1000) throw new RangeError("Array buffer allocation failed");
    return slice.apply(this, range);
  };`;
  let trouble = "missing";
  const { url } = await site((name, bytes) => {
    if (trouble === "missing" && /ffmpeg-core.*wasm/.test(name)) return undefined;
    return trouble === "memory" && /worker-.*js/.test(name) ? starving + bytes : bytes;
  });
  const page = await visit(url, { serviceWorkers: "block" });
  await drop(page, source);
  await see(page, /ffmpeg-core.* could not be downloaded \(HTTP 404\); check the connection/);
  trouble = "memory";
  await button(page, "Try again").click();
  await page.getByTestId("start").click();
  await see(page, /ran out of memory; close other tabs/);
  trouble = "";
  await page.getByTestId("start").click();
  expect((await codecsOf(await save(page))).slice(0, 2)).toEqual(["h264", "aac"]);
});

thorough("the page looks at its result, and does not call a damaged film sound", async () => {
  const lacking = "-vf select='not(between(t,1,1.95))' -fps_mode passthrough";
  const source = await film(sandbox().path("film.mkv"), { seconds: 3, video: "-c:v mpeg4", more: lacking });
  const flipping = `addEventListener("message", ({ data }) => {
    data.args = data.args?.map((arg) => (/scale=.*setsar/.test(arg) ? arg + ",vflip" : arg));
  });`;
  let isFaulty = true;
  const { url } = await site((name, bytes) => (isFaulty && /worker-.*js/.test(name) ? flipping + bytes : bytes));
  const page = await visit(url, { serviceWorkers: "block" });
  await drop(page, source);
  await page.getByTestId("start").click();
  await see(page, /failed verification \(video stream 0 does not show what its source does at 0:00\)/);
  isFaulty = false;
  await page.getByTestId("start").click();
  await see(page, /its picture lacks 10 frames \(1 s, 33% of it\)/);
  await see(page, "The result has the same damage as its source.");
  expect(await page.getByText("passed every check").count()).toBe(0);
});

describeWithSamples("real files", () => {
  thorough("a codec that ffmpeg.wasm cannot decode is named before any work", async () => {
    const page = await visit((await site()).url);
    await drop(page, samplePath("media/av/av1-aac.mp4"));
    await see(page, "The ffmpeg that runs in a browser cannot decode AV1. Run this command");
    expect(await page.getByTestId("start").count()).toBe(0);
  });
});
