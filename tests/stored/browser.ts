import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { LINES, lendingTab, putPictureFilm, readingAs } from "../agent/pictures.ts";
import { open as goTo, signedIn } from "../browser/owner.ts";
import { button, drop, link, savedText, see } from "../browser/visitor.ts";
import { RELEASE_ROOT } from "../release/release.ts";
import { agentBox, until } from "../support/agent.ts";
import { sandbox } from "../support/cli.ts";
import { cuesIn, textsIn, writeSup } from "../support/drawn-text.ts";
import { KEEP_FOR_GOOD, readJson, restoreBox, storeBox } from "./store.ts";

// localStorage and IndexedDB: the preferences, a corrected reading, and corrections that the agent has yet to get.

const STORED_ORIGIN = "http://stored-page.invalid";
const SHIELD = "Nvidia Shield (2019)";
const [FIRST_CUE, SECOND_CUE] = ["Text at 0:00:01.0", "Text at 0:00:03.0"];

export async function write(folder, visit) {
  const box = agentBox(RELEASE_ROOT);
  box.configure(KEEP_FOR_GOOD);
  const first = await box.serve("--device chromecast_3rd_gen --no-ocr-glyph-cache");
  await lendingTab(first.url, readingAs("Wrang", 0.3));
  const { id } = await first.finished((await first.add(await putPictureFilm(box.path("Film.mkv"), ["Hi", "Bye"]))).id);
  await first.stop();
  storeBox(box, folder, { id });

  const agent = await box.serve();
  const page = await signedIn(visit, agent, { serviceWorkers: "block" });
  await goTo(page, `queue/review/${id}/3`);
  await page.getByLabel(FIRST_CUE).fill(LINES[0]);
  await link(page, "App").click();
  await page.getByLabel("Theme").selectOption("Dark");
  await link(page, "Convert").click();
  await button(page, "Choose devices").click();
  await page.getByLabel(SHIELD, { exact: true }).check();
  await page.getByLabel(`Player app on ${SHIELD}`).selectOption("With Plex");
  await button(page, "Done").click();
  await page.getByText("Options", { exact: true }).click();
  await page.getByLabel("Unplayed surround sound").selectOption("Drop");
  await page.getByLabel("Keep audio").fill("eng,de");

  const track = sandbox().path("track.sup");
  await writeSup(track, ["Hotel", "Radio"]);
  await drop(page, track);
  await page.getByTestId("start").click();
  await link(page, "Review and correct").click();
  await page.getByLabel(SECOND_CUE).fill("Mine.");
  const origins = await until(async () => {
    const state = await page.context().storageState({ indexedDB: true });
    const text = JSON.stringify(state.origins);
    return (
      state.origins[0].indexedDB[0].stores.every(({ records }) => records.length === 1) &&
      text.includes("Mine.") &&
      text
    );
  });
  writeFileSync(join(folder, "storage.json"), `${origins.replaceAll(agent.url, STORED_ORIGIN)}\n`);
}

export async function open(folder, visit) {
  const { box, id } = restoreBox(folder);
  const agent = await box.serve();
  const storageState = { cookies: [], origins: readJson(join(folder, "storage.json"), { [STORED_ORIGIN]: agent.url }) };
  const page = await signedIn(visit, agent, { serviceWorkers: "block", storageState });

  await link(page, "App").click();
  expect(await page.getByLabel("Theme").inputValue()).toBe("dark");
  await link(page, "Convert").click();
  await see(page, `${SHIELD} with Plex`);
  await page.getByText("Options (2 changed)").click();
  expect(await page.getByLabel("Unplayed surround sound").inputValue()).toBe("drop");
  expect(await page.getByLabel("Keep audio").inputValue()).toBe("eng,de");

  await link(page, "Subtitles").click();
  await see(page, /(English|an unknown language), 2 cues/);
  await link(page, "track.sup").click();
  await page.getByLabel(FIRST_CUE).fill("Motel");
  const isDrawn = (canvas) =>
    new Set(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data).size > 2;
  await until(() => page.locator("canvas").first().evaluate(isDrawn));
  expect(cuesIn(await savedText(page)).map(({ text }) => text)).toEqual(["Motel", "Mine."]);

  await goTo(page, `queue/review/${id}/3`);
  await see(page, "The agent does not have your changes yet");
  await button(page, "Rewrite the subtitles").click();
  await see(page, "Film.en.srt is rewritten");
  expect(textsIn(box.path("Film.en.srt"))).toEqual([LINES[0], "Wrang"]);
}
